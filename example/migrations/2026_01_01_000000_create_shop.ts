import { createTable, migration } from 'keelson';

const NOW = { default: { function: 'CURRENT_TIMESTAMP' } };

export default migration({
  up: {
    actions: [
      createTable('products')
        .addString('name', 100)
        .addDecimal('price', 10, 2)
        .addInt('stock', { default: 0 })
        .addDateTime('updated_at', NOW)
        .unique('name'),
      {
        type: 'create_trigger',
        table_name: 'products',
        trigger: { name: 'touch_products', time: 'BEFORE', event: 'UPDATE', action: 'SET NEW.updated_at = NOW()' },
      },
      createTable('labels').addString('name', 30).unique('name'),
      createTable('product_labels')
        .addForeignKey('product_id', 'products', { on_delete: 'CASCADE' })
        .addForeignKey('label_id', 'labels', { on_delete: 'CASCADE' })
        .primaryKey('product_id', 'label_id'),
      createTable('orders')
        .addForeignKey('product_id', 'products')
        // An order stays in the books when its customer deletes their account.
        .addForeignKey('user_id', 'sys_users', { on_delete: 'SET NULL' })
        .addInt('quantity')
        .addDecimal('unit_price', 10, 2)
        .addDecimal('donation', 6, 2, { default: 0 })
        .addString('email', 254, { null: true })
        .addEnum('delivery', ['post', 'berth'], { default: 'post' })
        .addField({ name: 'wanted_by', type: 'date', null: true })
        .addString('remark', 500, { null: true })
        .addDateTime('placed_at', NOW)
        .index('placed_at'),
    ],
  },
});
