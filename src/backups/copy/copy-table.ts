import { type Column, columnParameter, type Parameter, type Row, type Table } from '../../database/index.ts';
import { KeelsonError, messageOf, toJson } from '../../kernel/index.ts';
import { Checksum } from './checksum.ts';
import type { Side } from './side.ts';

const MOST_PARAMETERS = 10_000;

export const refusal = (message: string, cause?: unknown): KeelsonError =>
  new KeelsonError('copy_failed', message, { cause });

/** The columns that are written, as the target has them. */
const writable = ({ columns }: Table): Column[] => columns.filter(({ generated }) => !generated);

function parametersFor({ engine: { dialect } }: Side, table: Table, columns: readonly Column[], row: Row): Parameter[] {
  try {
    return columns.map((column) => {
      const value = row[column.name];
      if (column.type !== 'json' || value === null) return columnParameter(table.name, column, value, dialect);
      columnParameter(table.name, { ...column, nullable: true }, JSON.parse(String(value)), dialect);
      return String(value);
    });
  } catch (cause) {
    const key = table.primaryKey.map((name) => `${name} ${toJson(row[name]).slice(0, 100)}`).join(', ');
    const which = key ? `The row of ${table.name} with ${key}` : `A row of ${table.name}`;
    throw refusal(`${which} does not fit the target: ${messageOf(cause)} Mend it, and copy again.`, cause);
  }
}

async function insert(target: Side, table: Table, columns: readonly Column[], rows: readonly Row[]): Promise<void> {
  const { quote } = target.engine.dialect;
  const head = `insert into ${quote(table.name)} (${columns.map(({ name }) => quote(name)).join(', ')}) values `;
  const [tuple, atOnce] = [`(${columns.map(() => '?').join(',')})`, Math.ceil(MOST_PARAMETERS / columns.length)];
  for (let start = 0; start < rows.length; start += atOnce) {
    const some = rows.slice(start, start + atOnce);
    const values = some.flatMap((row) => parametersFor(target, table, columns, row));
    await target
      .run((engine) => engine.run(head + some.map(() => tuple).join(','), values))
      .catch((cause) =>
        Promise.reject(refusal(`The target refuses a row of ${table.name}: ${messageOf(cause)}`, cause)),
      );
  }
}

/** Replaces the target's rows with the source's, reads them back, and gives the checksum that both then have. */
export async function copyTable(
  source: Side,
  target: Side,
  table: Table,
  onRows: (count: number) => void,
): Promise<Checksum> {
  const columns = writable(table);
  const [sent, arrived] = [new Checksum(columns), new Checksum(columns)];
  // Migrations may have put rows there, which the source has too, or has deleted.
  await target.run(({ query, dialect }) => query(`delete from ${dialect.quote(table.name)}`));
  await source.read(table.name, columns, async (rows) => {
    await insert(target, table, columns, rows);
    sent.add(rows);
    onRows(sent.rows);
  });
  await target.read(table.name, columns, (rows) => arrived.add(rows));
  if (arrived.rows === sent.rows && arrived.text === sent.text) return sent;
  throw refusal(
    `The table ${table.name} has ${sent.rows} rows with the checksum ${sent.text}, and its copy ${arrived.rows} with ${arrived.text}. ` +
      'The target stores some value differently, as a datetime without fractions of a second does.',
  );
}
