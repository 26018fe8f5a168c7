import { migration } from 'keelson';

export default migration({
  up: {
    actions: [
      {
        type: 'add_column',
        table_name: 'products',
        field: { name: 'updated_at', type: 'datetime', default: { function: 'CURRENT_TIMESTAMP' } },
      },
      {
        type: 'create_trigger',
        table_name: 'products',
        trigger: {
          name: 'touch_products',
          time: 'BEFORE',
          event: 'UPDATE',
          action: 'SET NEW.updated_at = CURRENT_TIMESTAMP',
        },
      },
      { type: 'add_constraint', table_name: 'orders', constraint: { type: 'index', values: ['placed_at'] } },
    ],
  },
});
