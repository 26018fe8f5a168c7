import { migration } from 'keelson';

export default migration({
  up: {
    actions: [
      {
        type: 'create_table',
        table_name: 'products',
        fields: [
          { name: 'name', type: 'varchar', size: 100 },
          { name: 'price', type: 'decimal', size: '10,2' },
          { name: 'stock', type: 'int', default: 0 },
        ],
        constraints: [{ type: 'unique', values: ['name'] }],
      },
      {
        type: 'create_table',
        table_name: 'orders',
        fields: [
          { name: 'product_id', type: 'foreign_key', foreign_table: 'products', foreign_field: 'id' },
          { name: 'quantity', type: 'int' },
          { name: 'unit_price', type: 'decimal', size: '10,2' },
          { name: 'placed_at', type: 'datetime', default: { function: 'CURRENT_TIMESTAMP' } },
        ],
      },
    ],
  },
});
