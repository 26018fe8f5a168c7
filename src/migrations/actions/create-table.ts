import { z } from 'zod';
import type { Column, Index, Table } from '../../database/index.ts';
import { didYouMean, strictObject } from '../../kernel/index.ts';
import { constraintSchema, indexFrom } from '../constraint.ts';
import { columnFrom, fieldSchema, foreignKeyFrom } from '../field.ts';
import { refuse } from '../refusal.ts';
import { identifier } from '../scalars.ts';

export const ID_COLUMN: Column = { name: 'id', type: 'int', nullable: false, autoIncrement: true };

export const createTableSchema = strictObject({
  type: z.literal('create_table'),
  table_name: identifier,
  fields: z.array(fieldSchema).readonly(),
  constraints: z.array(constraintSchema).readonly().optional(),
});

export function tableFrom(action: z.output<typeof createTableSchema>, warn: (text: string) => void): Table {
  const { table_name: name, fields, constraints = [] } = action;
  const columns = [ID_COLUMN, ...fields.map((field) => columnFrom(field, warn))];
  const names = columns.map((column) => column.name);
  const twice = names.find(
    (column, place) => names.findIndex((other) => other.toLowerCase() === column.toLowerCase()) < place,
  );
  if (twice) refuse(twice === 'id' ? 'leave out "id": every table gets it' : `"${twice}" is there twice`);
  const foreignKeys = fields.flatMap((field) => foreignKeyFrom(name, field) ?? []);
  const indexes: Index[] = [
    ...constraints.map((constraint) => indexFrom(name, constraint)),
    ...foreignKeys.map((key) => ({ name: key.name, columns: [key.column], unique: false })),
  ];
  const unknown = indexes.flatMap((index) => index.columns).find((column) => !names.includes(column));
  if (unknown)
    refuse(`a constraint names "${unknown}", which is not a field of "${name}".${didYouMean(unknown, names)}`);
  return { name, columns, primaryKey: ['id'], indexes, foreignKeys };
}
