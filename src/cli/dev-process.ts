import { type ChildProcess, fork } from 'node:child_process';
import { extname, join } from 'node:path';

// A handler stuck in a loop is not worth waiting for. A migration is.
const PATIENCE = { serving: 3000, migrating: 60_000 };

/** One run of the development server, in a process of its own so that every file is read anew. */
export class DevProcess {
  readonly #child: ChildProcess;
  readonly #exited: Promise<void>;
  #phase: keyof typeof PATIENCE = 'migrating';
  #stopping = false;

  constructor(root: string) {
    this.#child = fork(join(import.meta.dirname, '..', 'cli', `dev-server${extname(import.meta.url)}`), { cwd: root });
    this.#child.on('message', () => {
      this.#phase = 'serving';
    });
    this.#exited = new Promise((resolve) => {
      this.#child.on('error', (error) => {
        console.error(error.message);
        resolve();
      });
      this.#child.on('exit', (code) => {
        if (!this.#stopping && code !== 0) console.error('The app has stopped. It starts again when a file changes.');
        resolve();
      });
    });
  }

  async stop(): Promise<void> {
    this.#stopping = true;
    // Windows has no signal that lets a process finish its work, so the channel is closed instead.
    if (this.#child.connected) this.#child.disconnect();
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), PATIENCE[this.#phase]);
    await this.#exited;
    clearTimeout(timer);
  }
}
