import { randomUUID } from 'node:crypto';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import type { Settings } from '../config/index.ts';
import { KeelsonError } from '../kernel/index.ts';
import { HttpNotFoundException } from './exceptions.ts';
import { fromFastifyError, refuseConnection } from './protocol-errors.ts';
import { findPublicFile } from './public-files.ts';
import type { Responder } from './responder.ts';
import { type Answer, type Incoming, METHODS, type Route } from './route.ts';

const LONGEST_PARAMETER = 1000;

const pathOf = ({ url }: FastifyRequest): string => url.split('?', 1)[0] ?? '';
const onlyReads = ({ method }: FastifyRequest): boolean => method === 'GET' || method === 'HEAD';

/** Fastify routes requests and collects their bodies. Reading, checking and answering are ours. */
export function createFastify(
  routes: readonly Route[],
  responder: Responder,
  settings: Settings['server'],
  publicFolder: string,
): FastifyInstance {
  const refuse = (error: Error, raw: FastifyRequest, reply: FastifyReply): void =>
    responder.respond(raw, reply, undefined, () => Promise.reject(fromFastifyError(error, settings.body_limit)));
  const timeout = Math.ceil(settings.request_timeout * 1000);
  const fastify = Fastify({
    bodyLimit: settings.body_limit,
    requestTimeout: timeout,
    http: { requestTimeout: timeout, headersTimeout: timeout, connectionsCheckingInterval: Math.min(timeout, 1000) },
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: LONGEST_PARAMETER },
    genReqId: () => randomUUID(),
    return503OnClosing: false,
    frameworkErrors: refuse,
    clientErrorHandler: refuseConnection,
  });
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  fastify.setErrorHandler(refuse);

  const publicFile = (raw: FastifyRequest): Promise<Answer | undefined> =>
    findPublicFile(publicFolder, raw.raw, pathOf(raw));

  for (const route of routes) {
    // A page at /:slug must not hide /app.css.
    const mayHideFiles = route.errors === 'html' && /:\w+\/?$/.test(route.path);
    fastify.route({
      method: [...route.methods],
      url: route.path,
      handler: (raw, reply) =>
        responder.respond(raw, reply, route.errors, async (request) => {
          const file = mayHideFiles && onlyReads(raw) && pathOf(raw).includes('.') ? await publicFile(raw) : undefined;
          return file ?? route.handle({ request, query: raw.query, body: raw.body } as Incoming);
        }),
    });
  }

  fastify.setNotFoundHandler((raw, reply) =>
    responder.respond(raw, reply, undefined, async () => {
      const file = onlyReads(raw) ? await publicFile(raw) : undefined;
      if (file) return file;
      const allowed = METHODS.filter((method) => fastify.findRoute({ method, url: pathOf(raw) }));
      if (allowed.length === 0) throw new HttpNotFoundException();
      reply.header('allow', allowed.join(', ').replace('GET', 'GET, HEAD'));
      throw new KeelsonError('method_not_allowed', `This address takes ${allowed.join(', ')}.`);
    }),
  );
  return fastify;
}
