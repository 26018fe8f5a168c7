import { type MigrationField, migration } from 'keelson';

const SHAPES = [
  { type: 'tinyint' },
  { type: 'smallint' },
  { type: 'mediumint' },
  { type: 'int' },
  { type: 'bigint' },
  { type: 'float' },
  { type: 'double' },
  { type: 'decimal', size: '30,4' },
  { type: 'numeric', size: '6,2' },
  { type: 'boolean' },
  { type: 'char', size: 2 },
  { type: 'varchar', size: 50 },
  { type: 'tinytext' },
  { type: 'text' },
  { type: 'mediumtext' },
  { type: 'longtext' },
  { type: 'enum', values: ['draft', 'final'] },
  { type: 'set', values: ['a', 'b', 'c'] },
  { type: 'date' },
  { type: 'time' },
  { type: 'datetime' },
  { type: 'timestamp' },
  { type: 'json' },
  { type: 'binary', size: 2 },
  { type: 'varbinary', size: 8 },
  { type: 'tinyblob' },
  { type: 'blob' },
  { type: 'mediumblob' },
  { type: 'longblob' },
] satisfies Omit<MigrationField, 'name'>[];

export default migration({
  up: {
    actions: [
      {
        type: 'create_table',
        table_name: 'samples',
        fields: SHAPES.map((shape) => ({ ...shape, name: `a_${shape.type}`, null: true })),
      },
    ],
  },
});
