import { AppFolder, nameOfExport } from './app-folder.ts';
import { Container } from './container.ts';
import { inject } from './inject.ts';
import { KeelsonError } from './keelson-error.ts';
import { didYouMean } from './nearest.ts';
import { Task } from './task.ts';

export interface NamedTask {
  readonly name: string;
  readonly task: Task;
  /** Where it is declared. */
  readonly source: string;
}

interface TaskService {
  execute(): unknown;
}

const isTaskClass = (value: unknown): value is new () => TaskService =>
  typeof value === 'function' && typeof value.prototype?.execute === 'function';

const bare = (name: string): string => name.replace(/^.*\\|[-_]/g, '').toLowerCase();

/** Finds the app's tasks by name. */
export class Tasks {
  readonly #folder = inject(AppFolder);
  readonly #container = inject(Container);
  readonly #builtIns: NamedTask[];
  #found: Promise<NamedTask[]> | undefined;

  constructor(builtIns: Readonly<Record<string, Task>> = {}) {
    this.#builtIns = Object.entries(builtIns).map(([name, task]) => ({ name, task, source: 'Keelson' }));
  }

  /** The exports of `tasks/`, then the framework's own. */
  all(): Promise<readonly NamedTask[]> {
    this.#found ??= this.#load();
    return this.#found;
  }

  /** A service with this id, else an export of `tasks/`. Of `App\Tasks\FillSlugs`, the last part counts, in any case. */
  async get(name: string): Promise<NamedTask> {
    if (this.#container.has(name)) {
      return { name, task: new Task({ run: () => inject<TaskService>(name).execute() }), source: 'definitions/' };
    }
    const all = await this.all();
    const [match, other] = all.filter((known) => bare(known.name) === bare(name));
    if (match && !other) return match;
    const names = all.map((known) => known.name);
    const hint = didYouMean(name, names) || ' Export it from a file in tasks/.';
    throw new KeelsonError(
      'task_unknown',
      match
        ? `Two tasks are called "${name}", in ${match.source} and ${other?.source}. Rename one.`
        : `There is no task "${name}".${hint}`,
    );
  }

  async #load(): Promise<NamedTask[]> {
    const found: NamedTask[] = [];
    for (const [source, exports] of await this.#folder.importAll('tasks')) {
      for (const [exported, item] of Object.entries(exports)) {
        const name = nameOfExport(source, exported);
        // A file that gathers the exports of others declares nothing anew.
        if (found.some((known) => known.task === item && known.name === name)) continue;
        if (item instanceof Task) found.push({ name, task: item, source });
        else if (isTaskClass(item)) found.push({ name, task: new Task({ run: () => inject(item).execute() }), source });
      }
    }
    return [...found, ...this.#builtIns];
  }
}
