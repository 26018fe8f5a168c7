import { ConfigService, requireKeys } from '../config/index.ts';
import { HttpServer } from '../http/index.ts';
import { AppFolder, type Container, Events, inject } from '../kernel/index.ts';
import { Logger } from '../logging/index.ts';
import { Migrator } from '../migrations/index.ts';

/** One running app. Make it with `createApp()`. */
export class App {
  /** The absolute path of the app's folder. */
  readonly root: string;
  readonly #container: Container;
  #closing: Promise<void> | undefined;

  /** @internal */
  constructor(container: Container) {
    this.#container = container;
    this.root = container.get(AppFolder).root;
  }

  /** Runs `work` inside the app, where `inject()`, `env()` and entities work. */
  run<T>(work: () => T): T {
    return this.#container.run(work);
  }

  /** Runs the pending migrations, and returns their names. */
  async migrate(): Promise<string[]> {
    return this.run(() => inject(Migrator).migrate());
  }

  /** Serves HTTP, and returns the URL. Refuses with pending migrations or, in production, without keys. */
  async listen(): Promise<string> {
    return this.run(async () => {
      const config = inject(ConfigService);
      requireKeys(config);
      if (config.get('app.debug') && config.get('app.env') === 'production') {
        inject(Logger).warning(
          `Debug mode is on in production (${config.originOf('app.debug')}), so clients see the causes of errors.`,
        );
      }
      await inject(Migrator).requireUpToDate();
      return inject(HttpServer).listen();
    });
  }

  /** Finishes open requests and running listeners, then closes the database and disposes of the other services. */
  close(): Promise<void> {
    this.#closing ??= this.run(async () => {
      if (this.#container.built(HttpServer) && !(await inject(HttpServer).close())) {
        inject(Logger).warning('Requests that were still open after server.shutdown_timeout have been cut off.');
      }
      await inject(Events).idle();
      await this.#container.dispose();
    });
    return this.#closing;
  }

  /** The same as `close()`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
