import { randomUUID } from 'node:crypto';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import type { Settings } from '../config/index.ts';
import { codeOf, inject } from '../kernel/index.ts';
import { withDeadline } from './deadline.ts';
import type { Exchange } from './exchange.ts';
import { HttpNotFoundException } from './failures/exceptions.ts';
import { fromFastifyError, refuseConnection } from './failures/protocol-errors.ts';
import { findPublicFile } from './files/public-files.ts';
import { HttpResponse } from './http-response.ts';
import { asksForHtml, onlyReads } from './request-traits.ts';
import type { Responder } from './responder.ts';
import { ResponseEmitter } from './response-emitter.ts';
import { METHODS, type Route, type Site, shapeOf } from './route.ts';

const LONGEST_PARAMETER = 1000;
const NO_QUERY = {};

const pathOf = ({ url }: { url: string }): string => url.split('?', 1)[0] ?? '';

/** A page with `:name` segments claims more paths than it has content for: /:slug must hide neither /app.css nor a stored route. */
function amongFiles(handle: Route['handle'], path: string, fallback: Site['fallback']): Route['handle'] {
  if (!path.includes(':')) return handle;
  const mayHideFiles = /:\w+\/?$/.test(path);
  return async (exchange: Exchange) => {
    const { request } = exchange;
    if (!onlyReads(request.method)) return handle(exchange);
    try {
      const file = mayHideFiles && pathOf(request).includes('.') && (await findPublicFile(exchange, pathOf(request)));
      const response = file || (await handle(exchange));
      return (codeOf(response.failure) === 'not_found' && (await fallback?.(exchange))) || response;
    } catch (error) {
      const stored = codeOf(error) === 'not_found' && (await fallback?.(exchange));
      if (stored) return stored;
      throw error;
    }
  };
}

/** Fastify routes requests. Their bodies are ours to read, once we know that the sender may send one. */
export function createFastify(
  { routes, fallback }: Site,
  responder: Responder,
  settings: Settings['server'],
): FastifyInstance {
  const refuse = (error: Error, raw: FastifyRequest, reply: FastifyReply): void =>
    responder.respond(raw, reply, undefined, () => Promise.reject(fromFastifyError(error)));
  const timeout = Math.ceil(settings.request_timeout * 1000);
  const fastify = Fastify({
    http: { requestTimeout: 0, headersTimeout: timeout, connectionsCheckingInterval: Math.min(timeout, 1000) },
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: LONGEST_PARAMETER, querystringParser: () => NO_QUERY },
    trustProxy: settings.trusted_proxies.length > 0 && [...settings.trusted_proxies],
    exposeHeadRoutes: false,
    genReqId: () => randomUUID(),
    return503OnClosing: false,
    frameworkErrors: refuse,
    clientErrorHandler: refuseConnection,
  });
  for (const method of METHODS) fastify.addHttpMethod(method, { hasBody: false, overrideExisting: true });
  fastify.setErrorHandler((error: Error, raw, reply) => {
    // A streamed body has failed before its first byte, and its headers are of no use now.
    for (const name of Object.keys(reply.getHeaders())) reply.removeHeader(name);
    refuse(error, raw, reply);
  });

  const withOwnHead = new Set(
    routes.filter(({ methods }) => methods.includes('HEAD')).map(({ path }) => shapeOf(path)),
  );

  for (const route of routes) {
    const { methods, path, kind, handle } = route;
    const work = kind === 'page' ? amongFiles(handle, path, fallback) : handle;
    fastify.route({
      method: methods.includes('GET') && !withOwnHead.has(shapeOf(path)) ? [...methods, 'HEAD'] : [...methods],
      url: path,
      handler: (raw, reply) => responder.respond(raw, reply, route, work),
    });
  }

  fastify.setNotFoundHandler((raw, reply) =>
    responder.respond(raw, reply, undefined, async (exchange) => {
      const file = onlyReads(raw.method) ? await findPublicFile(exchange, pathOf(raw)) : undefined;
      if (file) return file;
      const allowed = METHODS.filter((method) => fastify.findRoute({ method, url: pathOf(raw) }));
      if (allowed.length > 0 && raw.method === 'OPTIONS')
        return new HttpResponse(204).header('allow', allowed.join(', '));
      if (allowed.length > 0) return inject(ResponseEmitter).methodNotAllowed(allowed);
      const stored = await fallback?.(exchange);
      if (stored) return stored;
      // The error page is in the user's language, if that can be had.
      if (asksForHtml(exchange.request)) {
        const finding = (async () => exchange.caller())().catch(() => null);
        await withDeadline(exchange, settings.handler_timeout, finding);
      }
      throw new HttpNotFoundException();
    }),
  );
  return fastify;
}
