import { KeelsonError } from '../../kernel/index.ts';

const FLAGS: Readonly<Record<string, object>> = {
  null: { null: true },
  cascade: { on_delete: 'CASCADE' },
  set_null: { on_delete: 'SET NULL' },
};
/** What other frameworks call a type, or take for its size. A decimal without one would have no cents. */
const INSTEAD: Readonly<Record<string, string>> = {
  string: 'varchar:255',
  integer: 'int',
  decimal: 'decimal:10.2',
  numeric: 'decimal:10.2',
};
const INDEXES = ['unique', 'index'];
const FORM =
  'Write name:type, and then any of :<size>, :null, :unique, :index, :cascade, :set_null and :default=<value>';

function detailOf(type: string, detail: string): object | undefined {
  if (type === 'foreign_key') return { foreign_table: detail };
  if (type === 'enum' || type === 'set') return { values: detail.split(',') };
  if (/^\d+$/.test(detail)) return { size: Number(detail) };
  return /^\d+[,.]\d+$/.test(detail) ? { size: detail.replace('.', ',') } : undefined;
}

function defaultOf(type: string, text: string): unknown {
  if (/date|time/.test(type) && /^(?:now|current_timestamp)$/i.test(text)) return { function: 'CURRENT_TIMESTAMP' };
  if (type === 'boolean' && /^(?:true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return /int|float|double/.test(type) && String(Number(text)) === text ? Number(text) : text;
}

/** A column that was typed as `title:varchar:200:unique`, in a migration's terms. Those check its type and size. */
export function readColumn(typed: string): { field: object; constraints: object[] } {
  const [head = '', ...rest] = typed.split(/:default=/i);
  const [name = '', given = '', ...words] = head.split(':');
  const type = given.toLowerCase();
  const unreadable = (): never => {
    throw new KeelsonError('command_failed', `The column "${typed}" cannot be read. ${FORM}.`);
  };
  if (!name || !type) unreadable();
  const isSized = /^(?:decimal|numeric)$/.test(type) && /^\d/.test(words[0] ?? '');
  if (Object.hasOwn(INSTEAD, type) && !isSized)
    throw new KeelsonError(
      'command_failed',
      `In place of ${name}:${given}, write something like ${name}:${INSTEAD[type]}.`,
    );
  const indexes = words.map((word) => word.toLowerCase()).filter((word) => INDEXES.includes(word));
  const parts = words.map((word, place) => {
    const flag = word.toLowerCase();
    if (indexes.includes(flag)) return {};
    if (Object.hasOwn(FLAGS, flag)) return FLAGS[flag];
    return (place === 0 && detailOf(type, word)) || unreadable();
  });
  const fallback = rest.length > 0 && { default: defaultOf(type, rest.join(':default=')) };
  return {
    field: Object.assign({ name, type }, ...parts, fallback),
    constraints: indexes.map((index) => ({ type: index, values: [name] })),
  };
}
