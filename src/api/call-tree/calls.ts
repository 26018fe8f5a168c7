import { z } from 'zod';
import { type Method, Validator } from '../../http/index.ts';
import { didYouMean, inject, messageOf } from '../../kernel/index.ts';
import { Logger } from '../../logging/index.ts';
import { functionsOf, type Implemented } from '../implementation.ts';
import { schemaNamed } from '../named-types.ts';
import { type Operation, operationFor, type Policy } from '../operation.ts';
import { isVerdict } from '../steps.ts';
import { keyOf, readTree, type Step, type Tree, type TreeRow, treeInvalid } from './tree.ts';
import { Verifier } from './verifier.ts';

/** What a call tree says about all of its calls, or about one. */
interface CallPolicy extends Policy {
  /** By default `GET` and `POST`. */
  readonly methods?: readonly Method[];
  /** Without it, whatever the method returns is sent. */
  readonly output?: z.ZodType;
}

/** What `callTree()` takes. */
export interface CallTreeOptions extends CallPolicy {
  /** A class or object with methods such as `call_test_action_bla`. */
  readonly handler: object;
  /** The rows of `system_api` that make the tree. By default 0. */
  readonly group?: number;
  /** A class that extends `Verifier`. */
  readonly verifier?: new () => Verifier;
  /** By default `/api/<file>` for a default export, or `/api/<file>/<export>`. */
  readonly path?: string;
  /** By the name of a method, what differs for it. Its rights add to the tree's, and any other rule replaces that one rule. */
  readonly calls?: Readonly<Record<string, CallPolicy>>;
}

/** One method of the handler, and the way to it. */
interface Call {
  readonly name: string;
  readonly steps: readonly Step[];
  readonly operation: Operation;
}

class CallBuilder {
  readonly faults = new Set<string>();
  readonly used = new Set<TreeRow>();
  readonly #tree: Tree;
  readonly #functions: ReadonlyMap<string, Implemented>;
  readonly #verifier: Verifier;

  constructor(tree: Tree, functions: ReadonlyMap<string, Implemented>, verifier: Verifier) {
    this.#tree = tree;
    this.#functions = functions;
    this.#verifier = verifier;
  }

  build(name: string, steps: Step[], policy: CallPolicy): Call {
    const below = (kind: TreeRow['kind']): TreeRow[] => this.#tree.below(steps.at(-1), kind);
    const parameters = [...below('required'), ...below('optional')];
    const statics = this.#tree.below(undefined, 'static');
    const shape = new Map<string, z.ZodType>();
    for (const row of [...steps.map((step) => step.row), ...parameters, ...statics]) {
      const step = steps.find((other) => other.row === row);
      // A static parameter that a call also lists is checked as the call says.
      if (shape.has(row.name) && row.kind !== 'static')
        this.faults.add(`${row.place}: ${name} has "${row.name}" twice.`);
      if (!shape.has(row.name))
        shape.set(row.name, step ? this.#commandSchema(name, step) : this.#parameterSchema(row));
      if (row.kind === 'static' && !this.#functions.has(`static_${row.name}`))
        this.faults.add(`${row.place}: The handler has no method static_${row.name}.`);
      this.used.add(row);
    }
    const operation = operationFor(`callTree() for ${name}`, {
      output: z.unknown(),
      ...policy,
      input: z.strictObject(Object.fromEntries(shape)),
      before: async ({ input }) => {
        for (const { name } of statics) {
          const value = (input as Record<string, unknown>)[name];
          const result =
            value === undefined || value === null ? undefined : await this.#functions.get(`static_${name}`)?.(value);
          if (isVerdict(result)) return result;
        }
        return undefined;
      },
      handle: ({ input }) =>
        this.#functions.get(name)?.(...parameters.map((row) => (input as Record<string, unknown>)[row.name])),
    });
    return { name, steps, operation };
  }

  /** A command's value is part of a method's name, so it can be checked once, now. */
  #commandSchema(method: string, { row, value }: Step): z.ZodType {
    const check = new Validator(z.object({ value: this.#verified(row) }));
    if (value !== undefined && !z.safeParse(check.schema, check.fromText({ value })).success) {
      this.faults.add(`${row.place}: ${row.verify} refuses "${value}", which ${method} stands for.`);
    }
    return z.unknown();
  }

  #parameterSchema(row: TreeRow): z.ZodType {
    return row.kind === 'required' ? this.#verified(row) : this.#verified(row).nullish();
  }

  #verified({ verify, place }: TreeRow): z.ZodType {
    try {
      return schemaNamed(this.#verifier, verify ?? 'ALL');
    } catch (error) {
      this.faults.add(`${place}: ${messageOf(error)}`);
      return z.unknown();
    }
  }
}

/** The tree in the database, and its calls by `keyOf` their ways. Reports every fault at once. */
export async function loadCalls(options: CallTreeOptions): Promise<{ tree: Tree; calls: Map<string, Call> }> {
  const { handler, group = 0, verifier = Verifier, calls: own = {}, path: _, ...shared } = options;
  const [tree, functions, logger] = [await readTree(group), functionsOf(handler), inject(Logger)];
  const builder = new CallBuilder(tree, functions, inject(verifier));
  const calls = new Map<string, Call>();
  for (const name of functions.keys()) {
    const steps = tree.wayTo(name);
    const policy = Object.hasOwn(own, name) ? own[name] : undefined;
    const rights = [...(shared.access?.rights ?? []), ...(policy?.access?.rights ?? [])];
    if (steps)
      calls.set(
        keyOf(steps),
        builder.build(name, steps, { ...shared, ...policy, access: { ...shared.access, ...policy?.access, rights } }),
      );
  }
  const names = [...calls.values()].map(({ name }) => name);
  for (const name of Object.keys(own).filter((listed) => !names.includes(listed))) {
    builder.faults.add(
      `callTree() for group ${group} lists "${name}" in calls, and the tree leads to no such method.${didYouMean(name, names)}`,
    );
  }
  if (builder.faults.size > 0) throw treeInvalid([...builder.faults]);
  for (const { place, name } of tree.rows.filter((row) => !builder.used.has(row))) {
    logger.warning(`${place}: No call reaches "${name}". Its parent is missing, or the handler has no method for it.`);
  }
  return { tree, calls };
}
