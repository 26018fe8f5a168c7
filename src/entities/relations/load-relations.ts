import { type Column, KINDS, type Parameter, type Row } from '../../database/index.ts';
import { checkOptions, didYouMean, isPlainObject, KeelsonError } from '../../kernel/index.ts';
import { classOf, type EntityObject, type ObjectClass, SOURCE, StoredObject, toObjects } from '../entity-object.ts';
import { filterInvalid } from '../rows/column-sql.ts';
import { useTable } from '../rows/source.ts';
import type { CheckedTable, TableView } from '../rows/table-view.ts';
import { type Path, relatedRows } from './related-rows.ts';
import { Relation } from './relation.ts';

const DEEPEST = 10;

type Route = Relation['route'];

interface Options {
  readonly filter?: unknown;
  readonly order?: unknown;
  readonly with?: unknown;
}

/** A relation to load, checked. */
interface Wanted {
  readonly name: string;
  readonly route: Route;
  readonly options: Options;
  readonly inner: readonly Wanted[];
}

export function routeOf(object: EntityObject, name: string): Route {
  const relations = object.relations?.() ?? {};
  const relation = Object.hasOwn(relations, name) ? relations[name] : undefined;
  if (relation instanceof Relation) return relation.route;
  const owner = object.constructor.name;
  if (relation !== undefined) {
    const message = `The relation "${name}" of ${owner} must be made with this.belongsTo(), hasOne(), hasMany() or manyToMany().`;
    throw new KeelsonError('declaration_invalid', message);
  }
  const shown = String(name).slice(0, 80);
  throw filterInvalid(`${owner} has no relation "${shown}".${didYouMean(shown, Object.keys(relations))}`);
}

export function wantedRelation(object: EntityObject, name: string, options: unknown, depth = 1): Wanted {
  const route = routeOf(object, name);
  checkOptions(`The relation "${name}"`, options, ['filter', 'order', 'with']);
  return {
    name,
    route,
    options: options as Options,
    inner: wantedRelations(classOf(route.target), (options as Options).with, depth),
  };
}

/** Checks a `with` as a whole, so that a mistake in it shows whether or not there are rows. */
export function wantedRelations(type: ObjectClass, wanted: unknown, depth = 0): Wanted[] {
  if (wanted === undefined) return [];
  if (!isPlainObject(wanted)) throw filterInvalid('"with" is an object of relations, such as { author: true }.');
  if (depth >= DEEPEST) throw filterInvalid(`"with" nests at most ${DEEPEST} deep.`);
  const sample = new type();
  return Object.entries(wanted)
    .filter(([, options]) => options !== undefined && options !== false)
    .map(([name, options]) => wantedRelation(sample, name, options === true ? {} : options, depth + 1));
}

/** A table that leads from the objects' ids to the target, with its two columns. */
type Via = [table: CheckedTable, from: string, to: string];

/** Another tool's table may hold a number's digits in a text column. */
const keyFor = ({ type }: Column, value: unknown): unknown =>
  KINDS[type] === 'text' && (typeof value === 'number' || typeof value === 'bigint') ? String(value) : value;

/** The rows for each object. Nothing is awaited before the read is asked for, so that it keeps its place in a transaction. */
function readGroups(
  objects: readonly EntityObject[],
  { route, options }: Wanted,
  via?: Via,
): Promise<[TableView, Row[][]]> {
  return classOf(route.target)[SOURCE].use(async (table) => {
    const [holder, keyName] = via ?? [table, route.targetColumn];
    const link = via && { table: holder.quoted, to: holder.quote(via[2]) };
    const path: Path = { keyColumn: holder.column(keyName), targetColumn: route.targetColumn, link };
    const keys = objects.map((object) =>
      via ? (object.id as Parameter) : table.sought(path.keyColumn, keyFor(path.keyColumn, object[route.ownColumn])),
    );
    const sought = keys.filter((key): key is Parameter => key !== undefined);
    const found = (await relatedRows(table, path, sought, options)).values();
    return [
      table,
      keys.map((key) =>
        key === undefined ? [] : (found.next().value as Row[]).slice(0, route.isSingle ? 1 : undefined),
      ),
    ];
  });
}

/** What the relation gives for each of these objects, which are of one class. */
export async function loadRelation(objects: readonly EntityObject[], wanted: Wanted): Promise<unknown[]> {
  const { route, inner } = wanted;
  const { link, ownColumn } = route;
  const [type, own] = [classOf(route.target), StoredObject.tableOf(objects[0] as EntityObject)];
  // Where the objects do not hold the key, their own table leads to it.
  const detour: Via | undefined = own.fields.includes(own.column(ownColumn).name) ? undefined : [own, 'id', ownColumn];
  const [table, groups] = await (link
    ? useTable(link.table, (through) => readGroups(objects, wanted, [through, link.from, link.to]))
    : readGroups(objects, wanted, detour));
  const rows: Row[] = [];
  for (const group of groups) for (const row of group) rows.push(row);
  const related = await toObjects(type, table, rows);
  if (inner.length > 0) await loadInto(related, inner);
  let end = 0;
  return groups.map(({ length }) => {
    end += length;
    return route.isSingle ? (length > 0 ? related[end - 1] : null) : related.slice(end - length, end);
  });
}

/** Gives each object a property for each relation. */
export async function loadInto(objects: readonly EntityObject[], relations: readonly Wanted[]): Promise<void> {
  const [first] = objects;
  if (!first || relations.length === 0) return;
  await Promise.all(
    relations.map(async (wanted) => {
      if (StoredObject.tableOf(first).fields.includes(wanted.name) || wanted.name in Object.getPrototypeOf(first)) {
        const message = `The relation "${wanted.name}" of ${first.constructor.name} has the name of a field or method. Rename the relation.`;
        throw new KeelsonError('declaration_invalid', message);
      }
      const values = await loadRelation(objects, wanted);
      for (const [index, object] of objects.entries()) object[wanted.name] = values[index];
    }),
  );
}
