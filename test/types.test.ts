import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT, copyOfApp } from './support/apps.ts';
import { compile, startNode } from './support/processes.ts';

const RIGHT = `
  const note = await Note.create({ title: 'a' });
  const created: Date = note.created_at;
  const found: Note | null = await Note.getObjectById(1);
  await Note.getObjects({ filter: { id: { gt: 1 }, title: 'a' }, order: { created_at: 'desc' } });
  const port: number = inject(ConfigService).get('server.port');
  const own: string = inject(ConfigService).get<string>('shop.currency');
  const { id }: { id: number } = await create.call({ title: 'a' });
  verify(found);
  found.title.length;
  config({ server: { port: env('PORT', 80) }, logging: { channels: { a: { type: 'file', path: 'a' } } }, own: {} });
  endpoint({ output: z.object({ kind: z.enum(['a', 'b']) }), handle: async () => ({ kind: 'a' }) });
  endpoint({ output: z.array(z.object({ tags: z.array(z.string()) })), handle: () => [{ tags: ['a'], extra: 1 }] });
  endpoint({ input: z.object({ n: z.int() }), output: z.literal(['a']).nullable(), handle: async ({ input }) => (input.n ? 'a' : null) });
  endpoint({ output: z.object({ any: z.json(), at: z.date() }), handle: () => ({ any: { a: [1] }, at: new Date() }) });
  endpoint({ output: z.unknown(), handle: () => note });
  document({ body: () => null, views: { index: ({ request }) => request.url, more: page({ render: () => null }) } });
  endpoint({ handle() {} });`;

const WRONG = [
  "entity('nots')",
  "entity('notes', { baseFields: ['titel'] })",
  'Note.create({})',
  'Note.create({ title: 5 })',
  "Note.getObjects({ filter: { titel: 'a' } })",
  "Note.getObjects({ order: { title: 'up' } })",
  "(await entity('notes', { baseFields: ['title'] }).create({ title: 'a' })).body",
  "note.increaseField('title')",
  "note.title = 'unsaved'",
  'create.call({ title: 5 })',
  "endpoint({ output: z.object({ id: z.number() }), handle: () => ({ id: 'a' }) })",
  'endpoint({ handle: () => ({ undeclared: true }) })',
  'endpoint({ input: z.object({ a: z.string() }), handle: ({ input }) => void input.b })',
  "page({ path: '/:id', params: z.object({ id: z.number() }), render: ({ params }) => params.id.length })",
  'config({ server: { prot: 80 } })',
  "inject(ConfigService).get('server.port').length",
  "migration({ up: { actions: [{ type: 'create_table', table_name: 'a', fields: [{ name: 'a', type: 'varchr' }] }] } })",
  "migration({ up: { actions: [{ type: 'rename_column', table_name: 'a', name: 'b' }] } })",
  "migration({ up: { actions: [{ type: 'drop_table', table_name: 'a', name: 'b' }] } })",
  "migration({ up: { actions: [{ type: 'raw_query', query: { oracle: '' } }] } })",
  'define(ConfigService, () => 5)',
  'document({ body: () => null, views: { index: 5 } })',
  'document({ body: () => null, views: { index: () => Symbol() } })',
];

const SHOP_RIGHT = `
  class Maker extends entity('products') {
    declare count: number;
    relations() { return { sales: this.hasMany(Sale, 'product_id'), last: this.hasOne(Sale, 'product_id') }; }
    static beforeCreate(values: InputOf<'products'>) { values.name = values.name.trim(); }
    async fillComplexFields() { this.count = (await this.related('sales')).length; await this.decreaseField('stock', 1, 0); }
    afterUpdate(previous: RowOf<'products'>) { previous.price.length; }
    async getInfo() { return { label: this.name }; }
    short() { return this.name.length; }
    static cheap() { return this.getObjects({ filter: { price: { lt: 5 } } }); }
  }
  class Sale extends entity('orders') {
    relations() { return { maker: this.belongsTo(Maker, 'product_id') }; }
  }
  const order = (await Order.getObjectById(1, { with: { product: { with: { labels: true } } }, lock: 'update' }))!;
  const product: Product = order.product;
  same<typeof order.product.labels, Label[]>(true);
  same<typeof order.remark, string | null>(true);
  const [sale] = await Sale.getObjects({ with: { maker: { with: { last: true, sales: { order: { id: 'desc' } } } } } });
  same<typeof sale.maker.last, Sale | null>(true);
  (await order.related('product', { order: { id: 'asc' }, with: { labels: true } })).labels.length;
  (await Order.getObjects({ with: { product: order.id > 1 } }))[0].product?.name;
  await Order.getObjects({ with: { product: { filter: { or: [{ id: { in: [1] } }, { not: { updated_at: new Date(), name: 'a' } }] } } } });
  const loaded: Loaded<Sale, { maker: true }> = sale;
  const options: FindOptions<Product> = { limit: 1 };
  const list: Product[] = await inject(FactoryCore).getObjects(Product, options);
  const info = await Maker.getObjectsInfo();
  same<typeof info, { label: string }[]>(true);
  const quantity: number | undefined = (await Order.getObjectInfoById(1))?.quantity;
  const short: number | null = await Maker.getObjectDataById('short', 1);
  const price: string = await product.getField('price');
  await product.increaseField('price', '0.10');
  const sums: [string, number] = [await Product.sumField('price'), await Order.sumField('quantity', { id: 1 })];
  (await Order.requireObjectById(1, { with: { product: true } })).product.name;
  await product.attach('labels', [1]);
  await Product.upsert({ name: 'a' }, { price: 5 });
  await Order.deleteMany({ or: [{ remark: { not: null } }, { not: { placed_at: { between: [new Date(), '2030-01-01'] } } }] });
  await Order.updateMany({ id: { not: { in: [1] } }, remark: { startsWith: 'a', ignoreCase: true } }, { remark: null });
  for await (const { labels } of Product.iterate({ with: { labels: true } })) labels[0]?.name.length;
  const page: CursorPage<Order> = await Order.paginateByCursor({ cursor: null });
  const { builder, sql } = inject(Database);
  const rows = await builder.selectFrom('orders').select(['placed_at', sql<number>\`1\`.as('one')]).execute();
  same<typeof rows, { placed_at: Date; one: number }[]>(true);
  await builder.insertInto('products').values({ name: 'a', price: 1 }).execute();
  const byId = namedQuery<{ n: number }, [id: number]>('');
  const n: number | undefined = (await byId.one([1]))?.n;
  await namedQuery('').execute();
  const cached: Date = await inject(CacheService).remember('a', {}, async () => new Date());
  const Kind = entity('kinds');
  const kind = await Kind.create({ id: 'a', state: 'on', tags: ['x'], meta: { a: 1 }, big: 1 });
  await Kind.getObjects({ filter: { id: { startsWith: 'a' }, state: { in: ['on'] }, tags: { contains: 'x' }, meta: { not: null }, big: { gt: 1n } } });
  await builder.selectFrom('kinds').selectAll().where('state', '=', 'on').execute();`;

const SHOP_WRONG = [
  "entity('orders', { hidden: ['remrak'] })",
  "Order.getObjectById('1')",
  'Order.getObject({ quantity: null })',
  "Order.getObject({ quantity: { in: ['1'] } })",
  "Order.getObject({ quantity: { contains: '1' } })",
  'Order.getObject({ quantity: { between: [1] } })',
  'Order.getObject({ or: [{ id: 1, quantty: 1 }] })',
  "Order.getObjects({ order: { id: 'asc', quantty: 'asc' } })",
  "Order.getObjects({ lock: 'exclusive' })",
  'Order.getObjects({ with: { product: true, prodcut: true } })',
  'Order.getObjects({ with: { product: { with: { labels: true, lables: true } } } })',
  "Order.getObjects({ with: { product: { filter: { id: 1, nme: 'a' } } } })",
  '(await Order.getObjects())[0].product',
  '(await Order.getObjects({ with: { product: { filter: { id: 1 } } } }))[0].product.name',
  '(await Order.getObjectInfoById(1))?.remark',
  'order.getBaseFields().remark',
  "order.related('products')",
  "(await order.related('product', { filter: { id: -1 } })).name",
  '(await Order.getObjects({ with: { product: order.id > 1 } }))[0].product.name',
  'Order.getObjects({ with: { product: { filter: { or: [{ id: 1, nme: 1 }] } } } })',
  'Order.getObjects({ with: { product: { filter: { id: { gt: 1, ltt: 3 } } } } })',
  "Order.getObjects({ order: { remark: 'asc' } })",
  "order.attach('product', [1])",
  "product.attach('labels', ['a'])",
  "order.getField('nothing')",
  "order.updateField('quantity', 'a')",
  "order.decreaseField('id')",
  "Product.sumField('name')",
  "Product.upsert({ name: 'a' }, {})",
  "Product.createMany([{ name: 'a' }])",
  "Product.updateMany('every', {})",
  "Maker.getObjectsData('delete')",
  "Maker.getObjectsData('name')",
  "inject(FactoryCore).getObject(Product, { nme: 'a' })",
  "class A extends entity('orders') { relations() { return { a: this.belongsTo(Product, 'prodcut_id') }; } }",
  "class B extends entity('orders') { relations() { return { a: this.hasMany(Product, 'order_id') }; } }",
  "class C extends entity('labels') { relations() { return { a: this.manyToMany(Product, { through: 'product_labels', from: 'id', to: 'product_id' }) }; } }",
  "builder.selectFrom('ordrs')",
  "builder.insertInto('products').values({ name: 'a' })",
  "byId.all(['a'])",
  'byId.all()',
  "Kind.getObject({ state: 'broken' })",
  "Kind.getObject({ tags: { contains: 'z' } })",
  'Kind.getObject({ meta: { a: 1 } })',
  "kind.increaseField('meta')",
];

const KINDS = `declare module 'keelson' { interface Tables { kinds: {
  row: { id: string; state: 'on' | 'off'; tags: ('x' | 'y')[]; meta: import('keelson').Json | null; big: bigint };
  input: { id: string; state: 'on' | 'off'; tags: readonly ('x' | 'y')[]; meta?: string | number | boolean | object | null; big: bigint | number };
} } }`;

async function check(folder, imports, right, wrong) {
  const root = copyOfApp(folder, {
    'check.ts': `${imports}
      declare function same<A, B>(proof: (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false): void;
      ${right}
      ${wrong.map((line) => `// @ts-expect-error\n${line};`).join('\n')}`,
  });
  expect(await compile(root)).toBe('');
}

test('in an app, right code compiles without a cast and wrong code does not', async () => {
  const imports = `import { ConfigService, config, define, document, endpoint, entity, env, inject, migration, page, verify, z } from 'keelson';
    import { create } from './api/notes.ts';
    import { Note } from './entities/note.ts';`;
  await check('template', imports, RIGHT, WRONG);
});

test('entities, relations and queries are checked against the tables', async () => {
  const imports = `import { CacheService, Database, entity, FactoryCore, inject, namedQuery } from 'keelson';
    import type { CursorPage, FindOptions, InputOf, Loaded, RowOf } from 'keelson';
    ${['Label', 'Order', 'Product'].map((name) => `import { ${name} } from './entities/${name.toLowerCase()}.ts';`).join('')}
    ${KINDS}`;
  await check('example', imports, SHOP_RIGHT, SHOP_WRONG);
});

const API_RIGHT = `
  endpoint({ access: { login: true }, handle({ user }) { same<typeof user, User>(true); const id: number = user.id; user.name?.length; } });
  endpoint({ access: { groups: ['a'] }, errors: { gone: 410 }, middleware: [((_, next) => next()) as EndpointMiddleware], before: ({ user }) => user.id, handle({ fail }) { throw fail('gone', ''); } });
  const audit: EndpointMiddleware = ({ user }, next) => next();
  endpoint({ input: z.object({ n: z.int() }), output: z.object({ n: z.int() }), middleware: [audit, ({ input }, next) => input.n > 0 && next()],
    after: (_, output) => ({ n: output.n + 1 }), handle: async ({ input }) => (input.n ? input : inject(ResponseEmitter).notFound()) });
  const upload = endpoint({ input: z.object({ file: z.file() }), output: z.file(), handle: ({ input }) => new File([input.file], input.file.name) });
  const file: File = await upload.call({ file: new File([], 'a') }, { as: 'system' });
  const hidden = endpoint({ access: { public: false }, handle() {} });
  const own = resource(Order, { access: { list: { login: true }, update: { login: true } }, fields: ['quantity'], writable: ['remark'], scope: ({ user }) => ({ product_id: user.id }) });
  const changed = await own.call('update', { id: 1, remark: null });
  same<typeof changed, Pick<RowOf<'orders'>, 'id' | 'quantity'>>(true);
  config({ error_handlers: { 404: 'a', 403: class { handle() {} }, 500: ((_, response) => response.send('')) satisfies ErrorHandler } });
  const code: 0 | string = (await new Request('a/b', {}).dispatch()).error.get();

  const api = createClient<{ orders: typeof orders; products: typeof products; labels: typeof labels; 'v2/more': { hidden: typeof hidden; default: typeof upload } }>();
  const placed = await api.post('/api/orders/place', { productId: 1 });
  if (placed.ok) same<typeof placed.data, { id: number; unit_price: string; placed_at: string }>(true);
  else if (placed.error.code === 'sold_out' || placed.error.code === 'rate_limited') placed.error.detail.length;
  const { data } = await api.get('/api/labels', { filter: { name: { contains: 'a' } }, order: '-id' });
  const name: string | undefined = data?.items[0]?.name;
  await api.get('/api/orders/list');
  await api.get('/api/orders/byDay');
  await api.patch('/api/labels/:id', { id: 1 });
  await api.put('/api/products/:id/photo', { id: 1, photo: new Blob([]) });
  const photo: File | undefined = (await api.get('/api/products/:id/photo', { id: 1 })).data;
  await api.post('/api/v2/more', { file });
  const free = endpoint({ path: '/free/:key', input: z.object({ j: z.json(), at: z.date() }), output: z.object({ j: z.json(), u: z.unknown(), at: z.date() }), handle: ({ input }) => ({ ...input, u: 1 }) });
  const freely = (await createClient<{ a: { free: typeof free } }>().post('/free/:key', { key: 1, j: { a: [1] }, at: new Date() })).data;
  const at: string | undefined = freely?.j ? freely.at : undefined;`;

const API_WRONG = [
  'endpoint({ handle: ({ user }) => void user.id })',
  'endpoint({ access: { groups: [] }, handle: ({ user }) => void user.id })',
  "endpoint({ access: { login: true, group: ['a'] }, handle() {} })",
  "endpoint({ errors: { gone: 410 }, handle({ fail }) { throw fail('lost', ''); } })",
  "endpoint({ output: z.int(), after: () => 'a', handle: () => 1 })",
  "upload.call({ file }, { as: 'root' })",
  "resource(Order, { access: { read: {} }, fields: ['remark'] })",
  "resource(Order, { access: { create: {} }, writable: ['nothing'] })",
  'resource(Order, { access: { read: {}, remove: {} } })',
  'resource(Order, { access: { read: {} }, scope: ({ user }) => ({ product_id: user.id }) })',
  "own.call('delete', { id: 1 })",
  "own.call('update', { id: 1, quantity: 2 })",
  "api.get('/api/orders/place', { productId: 1 })",
  "api.post('/api/orders/plac', { productId: 1 })",
  "api.post('/api/orders/place')",
  "api.post('/api/orders/place', { productId: '1' })",
  "api.post('/api/v2/more/hidden')",
  "api.delete('/api/labels/:id', {})",
  "(await api.post('/api/orders/place', { productId: 1 })).data.id",
  "(await api.get('/api/orders/list')).error?.code === 'sold_out'",
];

test('endpoints, resources and the client are typed from their declarations', async () => {
  const imports = `import { config, endpoint, inject, Request, ResponseEmitter, resource, z } from 'keelson';
    import type { EndpointMiddleware, ErrorHandler, RowOf, User } from 'keelson';
    import { createClient } from 'keelson/client';
    ${['orders', 'products', 'labels'].map((name) => `import type * as ${name} from './api/${name}.ts';`).join('')}
    import { Order } from './entities/order.ts';
    declare module 'keelson' { interface UserFields { name?: string } }`;
  await check('example', imports, API_RIGHT, API_WRONG);
});

const PAGES_RIGHT = `
  const members = document({ access: { login: true }, body: ({ user, children }) => [user.id, children] });
  const inner = document({ document: members, views: { a: ({ user }) => user.id, b: page({ render: () => null }) }, body: ({ user, view }) => user.id + (view ?? '') });
  page({ path: '/a', document: inner, render: ({ user }) => user.id });
  page({ path: '/a', access: { groups: ['a'] }, load: ({ user }) => user.id, render: ({ data }) => data.toFixed() });
  page({
    path: '/:id',
    params: z.object({ id: z.int() }),
    load: async ({ params }) => (await Note.getObjectById(params.id)) ?? inject(ResponseEmitter).notFound(),
    title: ({ data }) => data.title,
    form: { input: z.object({ at: z.date(), price: decimal(5, 2) }), submit: ({ input, data }) => data.update({ created_at: input.at, title: input.price }) },
    forms: {
      rename: { input: z.object({ title: z.string() }), submit: ({ input, data }) => data.update({ title: input.title }) },
      remove: { submit: ({ data, redirect }) => data.delete().then(() => redirect('/')) },
    },
    render: ({ data, form }) => [data.title, form.token, L('a', { n: 1, at: new Date() })],
  });`;

const PAGES_WRONG = [
  "page({ path: '/', render: ({ user }) => user.id })",
  "page({ path: '/', document: document({ body: () => null }), render: ({ user }) => user.id })",
  "page({ path: '/', access: { group: ['a'] }, render: () => null })",
  "page({ path: '/', render: ({ data }) => data.id })",
  "page({ path: '/', form: { input: z.object({ a: z.int() }), submit: ({ input }) => input.b }, render: () => null })",
  "page({ path: '/', forms: { a: { input: z.object({ a: z.int() }), submit: ({ input }) => input.a.length } }, render: () => null })",
  "inject(StoredRoutes).create({ pattern: '/a', action: 'redirect', target: '/b' })",
];

test('pages, documents and forms are typed from their declarations', async () => {
  const imports = `import { decimal, document, inject, L, page, ResponseEmitter, StoredRoutes, z } from 'keelson';
    import { Note } from './entities/note.ts';`;
  await check('template', imports, PAGES_RIGHT, PAGES_WRONG);
});

// Apps skip this check, and would get `any` wherever a type leans on a member that the build has stripped.
test('the published types are sound without what is internal', async () => {
  const { exports } = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'));
  const files = new Set(Object.values(exports).flatMap(({ types }) => types ?? []));
  const options = '--ignoreConfig --noEmit --strict --module nodenext --lib esnext --types node'.split(' ');
  const { stdout } = await startNode(CHECKOUT, ['node_modules/typescript/bin/tsc', ...options, ...files]).done;
  expect(stdout.split('\n').filter((line) => /^\S/.test(line) && !line.includes('node_modules/'))).toEqual([]);
});
