import { migration } from 'keelson';

export default migration({
  up: {
    actions: [
      {
        type: 'create_table',
        table_name: 'notes',
        fields: [
          { name: 'title', type: 'varchar', size: 200 },
          { name: 'body', type: 'text', default: '' },
          { name: 'created_at', type: 'datetime', default: { function: 'CURRENT_TIMESTAMP' } },
        ],
      },
    ],
  },
});
