import { messageOf, readSource } from '../../kernel/index.ts';
import { refuse } from '../refusal.ts';

/** The parts of php-parser's nodes that are looked at here. */
interface PhpNode {
  readonly kind: string;
  readonly loc?: { readonly start: { readonly line: number } };
  readonly children?: PhpNode[];
  readonly items?: PhpNode[];
  readonly value?: unknown;
  readonly name?: string;
  readonly type?: string;
  readonly unpack?: boolean;
  readonly expr?: PhpNode;
  readonly key?: PhpNode | null;
  readonly what?: PhpNode;
  readonly offset?: PhpNode;
  readonly expression?: PhpNode;
}

const DEEPEST = 32;
const HARMLESS = /^(?:noop|usegroup)$/;

function toNumber(written: string, negative: boolean): number | bigint | string {
  const digits = written.replaceAll('_', '').replace(/^0(?=\d+$)/, '0o');
  if (/^(?:\d+|0[box].*)$/i.test(digits)) {
    const whole = BigInt(digits) * (negative ? -1n : 1n);
    return Number.isSafeInteger(Number(whole)) ? Number(whole) : whole;
  }
  const text = negative ? `-${digits}` : digits;
  // A double would change a decimal of this length.
  return digits.replace(/e.*|\./gi, '').length > 15 ? text : Number(text);
}

class PhpReader {
  readonly #file: string;

  constructor(file: string) {
    this.#file = file;
  }

  returned(program: PhpNode): unknown {
    const flatten = (nodes: PhpNode[] = []): PhpNode[] =>
      nodes.flatMap((node) => (node.kind === 'namespace' || node.kind === 'declare' ? flatten(node.children) : [node]));
    const isBlank = ({ kind, value }: PhpNode): boolean => kind === 'inline' && String(value).trim() === '';
    const [first, second] = flatten(program.children).filter((node) => !HARMLESS.test(node.kind) && !isBlank(node));
    if (!first || first.kind === 'inline') refuse(`${this.#file} must start with <?php and return an array.`);
    if (first.kind !== 'return' || !first.expr) return this.#refuse(first);
    return second ? this.#refuse(second) : this.#value(first.expr, 0);
  }

  #value(node: PhpNode, depth: number): unknown {
    const { kind, value, what } = node;
    if (kind === 'string' || kind === 'nowdoc' || kind === 'boolean') return value;
    if (kind === 'nullkeyword') return null;
    if (kind === 'number') return toNumber(String(value), false);
    if (kind === 'unary' && what?.kind === 'number' && /^[-+]$/.test(node.type ?? ''))
      return toNumber(String(what.value), node.type === '-');
    if (kind === 'staticlookup' && what?.kind === 'name' && node.offset?.name === 'class')
      return what.name?.replace(/^\\/, '');
    if (kind === 'encapsed' && node.type !== 'shell') {
      return (value as PhpNode[])
        .map(({ expression = node }) => (expression.kind === 'string' ? expression.value : this.#refuse(expression)))
        .join('');
    }
    return kind === 'array' ? this.#array(node, depth + 1) : this.#refuse(node);
  }

  #array(node: PhpNode, depth: number): unknown {
    if (depth > DEEPEST) refuse(`${this.#place(node)}: arrays nest deeper than ${DEEPEST} levels.`);
    const entries = new Map<string, unknown>();
    let next = 0;
    for (const item of node.items ?? []) {
      if (item.kind !== 'entry' || item.unpack) this.#refuse(item);
      const key = String(item.key ? this.#value(item.key, depth) : next);
      // PHP would let the later one replace the earlier in silence, and an action would be lost.
      if (entries.has(key)) refuse(`${this.#place(item)}: the key ${key} is there twice.`);
      if (/^\d+$/.test(key)) next = Math.max(next, Number(key) + 1);
      entries.set(key, this.#value(item.value as PhpNode, depth));
    }
    return [...entries.keys()].every((key) => /^\d+$/.test(key)) ? [...entries.values()] : Object.fromEntries(entries);
  }

  #place(node: PhpNode): string {
    return `${this.#file}, line ${node.loc?.start.line}`;
  }

  #refuse(node: PhpNode): never {
    return refuse(
      `${this.#place(node)}: a PHP migration is read, never run, so it can only return literals. Write the value out.`,
    );
  }
}

/** The array that a PHP file returns. */
export async function readPhp(path: string, file: string): Promise<unknown> {
  const { Engine } = (await import('php-parser')).default;
  let program: unknown;
  try {
    program = new Engine({ ast: { withPositions: true } }).parseCode(readSource(path), file);
  } catch (error) {
    refuse(`${file} cannot be read: ${messageOf(error)}`);
  }
  return new PhpReader(file).returned(program as PhpNode);
}
