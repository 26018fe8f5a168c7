import { randomUUID } from 'node:crypto';
import type { AddressInfo, Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance, InjectOptions, LightMyRequestResponse } from 'fastify';
import { ConfigService } from '../config/index.ts';
import { Catalogue } from '../i18n/index.ts';
import { codeOf, inject, KeelsonError, messageOf } from '../kernel/index.ts';
import type { User } from './identity.ts';
import { Load } from './load.ts';
import type { Middleware } from './middleware.ts';
import { Responder } from './responder.ts';
import type { Site } from './route.ts';

const CLOSING_POLL = 10;
/** The milliseconds for which a closing server waits for the request of a new connection. */
const FIRST_BYTE = 1000;
/** In seconds. Connections that are in use end with their next answer, and move to the successor. */
const HANDOVER = 1;

/** Serves an app's routes and its `public/` folder. */
export class HttpServer {
  /** Where it listens, once it does. */
  url: string | undefined;
  readonly #settings = inject(ConfigService).get('server');
  readonly #load = inject(Load);
  readonly #responder: Responder;
  readonly #loadSite: () => Promise<Site>;
  readonly #sockets = new Set<Socket>();
  #fastify: Promise<FastifyInstance> | undefined;

  constructor(loadSite: () => Promise<Site>, middleware: readonly Middleware[]) {
    this.#responder = new Responder(middleware);
    this.#loadSite = loadSite;
  }

  /** Loads the routes, on the first call. */
  ready(): Promise<FastifyInstance> {
    this.#fastify ??= this.#create();
    return this.#fastify;
  }

  /** Opens the port, and returns the URL. */
  async listen(): Promise<string> {
    const { host, port } = this.#settings;
    const fastify = await this.ready();
    await fastify.listen({ host, port }).catch((cause) => {
      const reason = codeOf(cause) === 'EADDRINUSE' ? 'another program uses that port' : messageOf(cause);
      throw new KeelsonError('listen_failed', `Cannot listen on ${host}:${port}: ${reason}. Set HOST or PORT.`, {
        cause,
      });
    });
    this.url = `http://${host.includes(':') ? `[${host}]` : host}:${(fastify.server.address() as AddressInfo).port}`;
    return this.url;
  }

  /** Answers a request without a socket. With a `user`, it has that user's session and CSRF token. */
  async inject(options: InjectOptions, user?: User): Promise<LightMyRequestResponse> {
    const fastify = await this.ready();
    if (!user) return fastify.inject(options);
    const csrfToken = randomUUID();
    this.#responder.standIns.set(csrfToken, { user, via: 'session', csrfToken });
    try {
      return await fastify.inject({ ...options, headers: { ...options.headers, 'x-csrf-token': csrfToken } });
    } finally {
      this.#responder.standIns.delete(csrfToken);
    }
  }

  /** Goes on serving for `drain_time`, while `/readyz` tells a load balancer to send no more. */
  async drain(): Promise<void> {
    this.#load.isLeaving = true;
    const seconds = this.#load.hasSuccessor ? HANDOVER : this.#settings.drain_time;
    if (this.url && seconds > 0) await sleep(seconds * 1000);
  }

  /** Takes no new connections, and waits for open requests. False if `shutdown_timeout` cut some off. */
  async close(): Promise<boolean> {
    const fastify = await this.#fastify?.catch(() => undefined);
    if (!fastify) return true;
    this.#load.isLeaving = true;
    let closed = false;
    const closing = fastify.close().finally(() => {
      closed = true;
    });
    const isDone = (): boolean => closed && this.#load.open === 0;
    const began = performance.now();
    const deadline = began + this.#settings.shutdown_timeout * 1000;
    while (!isDone() && performance.now() < deadline) {
      // A download that began before now leaves its connection open when it ends.
      fastify.server.closeIdleConnections();
      // Nor does Node count one as idle that has never been used, such as a browser opens in advance.
      if (performance.now() - began > FIRST_BYTE)
        for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy();
      await (closed ? sleep(CLOSING_POLL) : Promise.race([closing, sleep(CLOSING_POLL)]));
    }
    const finished = isDone();
    fastify.server.closeAllConnections();
    await closing;
    return finished;
  }

  async #create(): Promise<FastifyInstance> {
    const [{ createFastify }, site] = await Promise.all([import('./create-fastify.ts'), this.#loadSite()]);
    const fastify = createFastify(site, this.#responder, this.#settings);
    fastify.server.on('connection', this.#load.noteConnection);
    fastify.server.on('connection', (socket: Socket) => {
      this.#sockets.add(socket.on('close', () => this.#sockets.delete(socket)));
    });
    await Promise.all([fastify.ready(), inject(Catalogue).prepare()]);
    return fastify;
  }
}
