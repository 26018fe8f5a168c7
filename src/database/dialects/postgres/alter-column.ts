import { type Column, KINDS } from '../../schema.ts';
import { checkName, quoteName } from '../../schema-sql.ts';
import { columnSyntax, storedType } from './column-types.ts';

const isText = ({ type }: Column): boolean => KINDS[type] === 'text' || type === 'enum';
const isNumber = ({ type }: Column): boolean => /integer|decimal|double/.test(KINDS[type]);
const isMoment = ({ type }: Column): boolean => type === 'date' || type === 'datetime';

function asText(column: Column): string {
  const name = quoteName(column.name);
  if (column.type === 'boolean') return `${name}::int::text`;
  if (column.type === 'set') return `array_to_string(${name}, ',')`;
  if (column.type === 'datetime') return `(${name} at time zone 'UTC')::text`;
  return KINDS[column.type] === 'bytes' ? `convert_from(${name}, 'UTF8')` : `${name}::text`;
}

/** The `using` clause, where PostgreSQL does not convert by itself. */
function conversion(from: Column, to: Column): string {
  if ([isNumber, isMoment].some((isOfFamily) => isOfFamily(from) && isOfFamily(to))) return '';
  if (KINDS[from.type] === KINDS[to.type] && from.type !== 'enum') return '';
  const text = asText(from);
  if (to.type === 'set') return ` using string_to_array(${text}, ',')`;
  if (KINDS[to.type] === 'bytes') return ` using convert_to(${text}, 'UTF8')`;
  // A cast to varchar would cut a long text, where an assignment refuses it.
  return isText(to) ? ` using ${text}` : ` using (${text})::${storedType(to)}`;
}

/** The clauses of `alter table` that turn one column into another of the same name. */
export function alterColumnClauses(from: Column, to: Column): string[] {
  const name = quoteName(to.name);
  const [oldCheck, check] = [columnSyntax.check(from, name), columnSyntax.check(to, name)];
  const fallback = columnSyntax.defaultOf(to);
  const retyped = storedType(from) !== storedType(to) || from.type !== to.type;
  const rechecked = retyped || oldCheck !== check;
  const constraint = quoteName(checkName(to.name));
  return [
    oldCheck && rechecked && `drop constraint if exists ${constraint}`,
    `alter column ${name} drop default`,
    retyped && `alter column ${name} type ${storedType(to)}${conversion(from, to)}`,
    fallback !== undefined && `alter column ${name} set default ${fallback}`,
    from.nullable !== to.nullable && `alter column ${name} ${to.nullable ? 'drop' : 'set'} not null`,
    check && rechecked && `add constraint ${constraint} check (${check})`,
  ].filter((clause) => typeof clause === 'string');
}

/** Whether PostgreSQL has to read or rewrite every row for the change. */
export function touchesEveryRow(from: Column, to: Column): boolean {
  const growsText =
    from.type === 'varchar' &&
    (to.type === 'longtext' || (to.type === 'varchar' && (to.size ?? 0) >= (from.size ?? 0)));
  const isSlow = (clause: string): boolean =>
    /^add constraint|set not null$/.test(clause) || (!growsText && clause.includes('" type '));
  return alterColumnClauses(from, to).some(isSlow);
}
