import { createTable, migration } from 'keelson';

export default migration({
  up: {
    actions: [
      createTable('system_api')
        .addInt('ID')
        .addInt('group')
        .addInt('type')
        .addInt('parentID')
        .addString('parentValue', 50, { null: true })
        .addString('name', 50)
        .addString('verify', 50, { null: true })
        .primaryKey('ID', 'group'),
      {
        type: 'insert_row',
        table_name: 'system_api',
        values: { ID: 1, group: 0, type: 0, parentID: -1, name: 'call' },
      },
      {
        type: 'insert_row',
        table_name: 'system_api',
        values: { ID: 2, group: 0, type: 2, parentID: 1, parentValue: 'stock', name: 'product', verify: 'UINT' },
      },
    ],
  },
});
