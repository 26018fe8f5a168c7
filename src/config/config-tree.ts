import { isPlainObject, KeelsonError } from '../kernel/index.ts';

/** Settings, nested in sections. */
export type ConfigTree = Record<string, unknown>;

const DEEPEST = 32;

/** `top` laid over `base`: maps merge, anything else replaces, and `undefined` changes nothing. Neither is altered. */
export function mergeTrees(base: ConfigTree, top: ConfigTree, depth = 0): ConfigTree {
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(top)) {
    if (value !== undefined) merged.set(key, mergeValues(merged.get(key), value, depth + 1));
  }
  return Object.fromEntries(merged);
}

function mergeValues(base: unknown, top: unknown, depth: number): unknown {
  if (depth > DEEPEST) {
    throw new KeelsonError('config_invalid', `The configuration nests deeper than ${DEEPEST} levels, or holds itself.`);
  }
  if (Array.isArray(top)) return top.map((item) => mergeValues(undefined, item, depth + 1));
  return isPlainObject(top) ? mergeTrees(isPlainObject(base) ? base : {}, top, depth) : top;
}

/** Every value that is not a section, with its dotted path. An empty section counts as a value. */
export function* leavesOf(tree: ConfigTree, prefix = ''): Generator<[path: string, value: unknown]> {
  for (const [key, value] of Object.entries(tree)) {
    if (isPlainObject(value) && Object.keys(value).length > 0) yield* leavesOf(value, `${prefix}${key}.`);
    else if (value !== undefined) yield [prefix + key, value];
  }
}

/** The value at a dotted path. A key may itself hold dots. */
export function valueAt(node: unknown, path: string): unknown {
  if (!isPlainObject(node) && !Array.isArray(node)) return undefined;
  if (Object.hasOwn(node, path)) return Reflect.get(node, path);
  for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    const key = path.slice(0, dot);
    const found = Object.hasOwn(node, key) ? valueAt(Reflect.get(node, key), path.slice(dot + 1)) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}

/** A tree that holds one value at a dotted path. */
export function treeWith(path: string, value: unknown): ConfigTree {
  return path.split('.').reduceRight((inner, key) => ({ [key]: inner }), value) as ConfigTree;
}

export function deepFreeze<T>(value: T): T {
  if (isPlainObject(value) || Array.isArray(value))
    for (const item of Object.values(Object.freeze(value))) deepFreeze(item);
  return value;
}
