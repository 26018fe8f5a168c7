import { randomUUID } from 'node:crypto';
import { Groups, type NewUser, type UserDetails, Users } from '../accounts/index.ts';
import type { App } from '../app/index.ts';
import { FormTokens, HttpServer, type Method } from '../http/index.ts';
import { Container, type ErrorReport, inject, Tasks } from '../kernel/index.ts';
import type { LogRecord } from '../logging/index.ts';
import type { OutgoingMail } from '../mail/index.ts';
import { Worker, type WorkResult } from '../queue/index.ts';
import { RedisConnection } from '../redis/index.ts';
import { bodyOf, encodable, type TestForm, type TestRequest } from './test-request.ts';
import { TestResponse } from './test-response.ts';

/** The test's keys have a prefix of their own, under which nobody else would ever remove them. */
async function emptyRedis(): Promise<void> {
  if (!inject(Container).built(RedisConnection)) return;
  const connection = inject(RedisConnection);
  await connection
    .use(async (redis) => {
      for await (const keys of redis.scanStream({ match: `${connection.prefix}*`, count: 1000 })) {
        if (keys.length > 0) await redis.unlink(keys);
      }
    })
    .catch(() => {});
}

/** An app on a throwaway database. Make it with `createTestApp()`. */
export class TestApp {
  /** The lines that would have gone to the console. */
  readonly logs: LogRecord[];
  /** The reports of failed `verify()` calls and unhandled errors. */
  readonly reports: ErrorReport[];
  /** The mail that would have gone out. Queued mail arrives here with `runJobs()`. */
  readonly mails: OutgoingMail[];
  readonly #app: App;
  readonly #cleanUp: () => Promise<void>;
  #closing: Promise<void> | undefined;

  /** @internal */
  constructor(app: App, captured: Pick<TestApp, 'logs' | 'reports' | 'mails'>, cleanUp: () => Promise<void>) {
    this.#app = app;
    this.logs = captured.logs;
    this.reports = captured.reports;
    this.mails = captured.mails;
    this.#cleanUp = cleanUp;
  }

  /** Runs `work` inside the app, where `inject()` and entities work. */
  run<T>(work: () => T): T {
    return this.#app.run(work);
  }

  /** Adds an account, to pass as `as`. Its address is made up unless you give one, and its groups are made if they are missing. */
  createUser(user: Partial<NewUser> = {}): Promise<UserDetails> {
    return this.run(async () => {
      for (const group of user.groups ?? []) await inject(Groups).save(group);
      return inject(Users).create({ email: `${randomUUID()}@example.com`, ...user });
    });
  }

  /** Runs the jobs that are due in any queue, and those that they dispatch, until none is left. */
  runJobs(): Promise<WorkResult> {
    return this.run(() => new Worker({ queues: 'all', stopWhenEmpty: true }).run());
  }

  /** Runs a task now. Schedules do not run in a test app. */
  async runTask(name: string): Promise<void> {
    await this.run(async () => (await inject(Tasks).get(name)).task.run());
  }

  /** Sends a request through the whole server, without a socket. */
  async request(method: Method, url: string, request: TestRequest = {}): Promise<TestResponse> {
    const [type, payload] = await bodyOf(request);
    const headers = { ...(type && { 'content-type': type }), ...request.headers };
    return new TestResponse(
      await this.run(() => inject(HttpServer).inject({ method, url, headers, payload }, request.as)),
    );
  }

  /** Sends a GET request. */
  get(url: string, request?: TestRequest): Promise<TestResponse> {
    return this.request('GET', url, request);
  }

  /** Sends a POST request with a JSON body. */
  post(url: string, json?: unknown, request?: TestRequest): Promise<TestResponse> {
    return this.request('POST', url, { ...request, json });
  }

  /** Sends a PUT request with a JSON body. */
  put(url: string, json?: unknown, request?: TestRequest): Promise<TestResponse> {
    return this.request('PUT', url, { ...request, json });
  }

  /** Sends a PATCH request with a JSON body. */
  patch(url: string, json?: unknown, request?: TestRequest): Promise<TestResponse> {
    return this.request('PATCH', url, { ...request, json });
  }

  /** Sends a DELETE request. */
  delete(url: string, request?: TestRequest): Promise<TestResponse> {
    return this.request('DELETE', url, request);
  }

  /** Sends a page's form as a browser would, with `do` and a valid token. For one of its `forms`, give the name as `_form`. */
  submit(url: string, fields: TestForm, request: TestRequest = {}): Promise<TestResponse> {
    const { cookie, token } = this.run(() => inject(FormTokens).forNewVisitor());
    const form = encodable(fields, { do: 'yes', token });
    const headers = { ...request.headers, cookie: [request.headers?.cookie ?? [], cookie].flat().join('; ') };
    return this.request('POST', url, { ...request, headers, form });
  }

  /** A `fetch` that reaches the app without a socket, as for `createClient({ fetch: app.fetch })`. */
  readonly fetch = async (url: string, init: RequestInit = {}): Promise<Response> => {
    const request = new Request(new URL(url, 'http://localhost'), init);
    const { pathname, search } = new URL(request.url);
    const sent = { headers: Object.fromEntries(request.headers), body: new Uint8Array(await request.arrayBuffer()) };
    const { status, headers, bytes } = await this.request(request.method as Method, pathname + search, sent);
    return new Response(bytes.length > 0 ? new Uint8Array(bytes) : null, { status, headers });
  };

  /** Closes the app and drops its database. */
  close(): Promise<void> {
    this.#closing ??= this.run(emptyRedis)
      .then(() => this.#app.close())
      .finally(this.#cleanUp);
    return this.#closing;
  }

  /** The same as `close()`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
