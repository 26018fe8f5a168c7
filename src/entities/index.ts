export { type EntityClass, type EntityMethods, entity } from './entity.ts';
export { TYPES_FILE, writeTableTypes } from './table-types.ts';
export type { Filter, FindOptions, InputOf, Json, RowOf, Tables } from './types.ts';
