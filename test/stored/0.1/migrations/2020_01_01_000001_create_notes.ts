import { createTable, migration } from 'keelson';

export default migration({
  up: {
    actions: [
      createTable('notes')
        .addString('title', 200)
        .addForeignKey('author_id', 'sys_users', { on_delete: 'CASCADE' })
        .unique('title'),
      { type: 'add_column', table_name: 'notes', field: { name: 'views', type: 'int', default: 0 } },
    ],
  },
});
