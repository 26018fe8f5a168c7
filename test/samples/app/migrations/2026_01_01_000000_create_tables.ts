import { createTable, migration } from 'keelson';

const optional = { null: true };

export default migration({
  up: {
    actions: [
      createTable('notes')
        .addString('title', 200)
        .addString('body', undefined, { default: '' })
        .addInt('views', { default: 0 })
        .addEnum('state', ['new', 'pinned'], { default: 'new' })
        .addDateTime('deleted_at', optional)
        .addForeignKey('author_id', 'sys_users', optional),
      createTable('products').addString('name', 100).addDecimal('price', 10, 2).addInt('stock'),
      createTable('orders')
        .addForeignKey('product_id', 'products')
        .addInt('quantity', { default: 1 })
        .addDecimal('total', 10, 2, { default: 0 })
        .addDateTime('placed_at', { default: { function: 'CURRENT_TIMESTAMP' } }),
      createTable('baskets').addForeignKey('user_id', 'sys_users'),
      createTable('companies').addString('name', 100),
      createTable('clubs').addBool('open'),
      createTable('persons')
        .addString('name', 100)
        .addString('email', 254, { default: '' })
        .addInt('credit', { default: 0 })
        .addString('pin', 4)
        .addForeignKey('company_id', 'companies', optional),
      createTable('vehicles')
        .addInt('year')
        .addForeignKey('owner_id', 'persons')
        .addForeignKey('maker_id', 'companies'),
      createTable('members').addForeignKey('person_id', 'persons').addForeignKey('club_id', 'clubs'),
    ],
  },
});
