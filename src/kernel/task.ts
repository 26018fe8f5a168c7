import { AppFolder } from './app-folder.ts';
import { checkOptions } from './check-options.ts';
import { Container } from './container.ts';
import { inject } from './inject.ts';
import { KeelsonError } from './keelson-error.ts';
import { didYouMean } from './nearest.ts';

/** A named piece of work. Make it with `task()`. */
export class Task {
  /** Does the work, inside the current app and transaction. */
  readonly run: () => unknown;

  constructor(run: () => unknown) {
    this.run = run;
  }
}

/** Declares a task. Export it from a file in `tasks/`; the export's name is the task's. */
export function task(options: { readonly run: () => unknown }): Task {
  checkOptions('task()', options, ['run']);
  if (typeof options.run !== 'function') throw new KeelsonError('declaration_invalid', 'task() needs a run function.');
  return new Task(options.run);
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
  #found: Promise<[name: string, task: Task][]> | undefined;

  /** A service with this id, else an export of `tasks/`. Of `App\Tasks\FillSlugs`, the last part counts, in any case. */
  async get(name: string): Promise<Task> {
    if (this.#container.has(name)) return new Task(() => inject<TaskService>(name).execute());
    this.#found ??= this.#load();
    const all = await this.#found;
    const [match, other] = all.filter(([known]) => bare(known) === bare(name));
    if (match && !other) return match[1];
    const hint =
      didYouMean(
        name,
        all.map(([known]) => known),
      ) || ' Export it from a file in tasks/.';
    throw new KeelsonError(
      'task_unknown',
      match ? `Two tasks are called "${name}". Rename one.` : `There is no task "${name}".${hint}`,
    );
  }

  async #load(): Promise<[string, Task][]> {
    const found: [string, Task][] = [];
    for (const [file, exports] of await this.#folder.importAll('tasks')) {
      for (const [exported, item] of Object.entries(exports)) {
        const name = exported === 'default' ? file.replace(/^.*\/|\.\w+$/g, '') : exported;
        if (item instanceof Task) found.push([name, item]);
        else if (isTaskClass(item)) found.push([name, new Task(() => inject(item).execute())]);
      }
    }
    return found;
  }
}
