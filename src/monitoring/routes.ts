import { ConfigService } from '../config/index.ts';
import { type Exchange, HttpResponse, HttpUnauthorizedException, type Route } from '../http/index.ts';
import { inject, isSameSecret } from '../kernel/index.ts';
import { Readiness } from './readiness.ts';

export const METRICS_PATH = '/metrics';

// With a module's kind of source, a route of the app's own takes its place.
const probe = (path: string, handle: Route['handle']): Route => ({
  ...{ path, handle, methods: ['GET'], source: 'keelson:monitoring' },
  ...{ kind: 'api', isProbe: true },
});

async function metricsRoute(token: string): Promise<Route> {
  const metrics = inject((await import('./metrics.ts')).Metrics);
  return probe(METRICS_PATH, async ({ request }: Exchange) => {
    const given = /^bearer +(\S+)$/i.exec(String(request.headers.authorization))?.[1] ?? '';
    if (!isSameSecret(given, token)) throw new HttpUnauthorizedException();
    return new HttpResponse().send(await metrics.text(), metrics.contentType);
  });
}

export async function monitoringRoutes(): Promise<Route[]> {
  const token = inject(ConfigService).get('monitoring.metrics_token');
  return [
    probe('/healthz', async () => new HttpResponse().json({ status: 'ok' })),
    probe('/readyz', async () => {
      const status = await inject(Readiness).status();
      return new HttpResponse(status === 'ready' ? 200 : 503).json({ status });
    }),
    ...(token ? [await metricsRoute(token)] : []),
  ];
}
