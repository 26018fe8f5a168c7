import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createTestApp } from 'keelson/testing';

const [LANTERN, TIDE_TABLES] = [1, 3];

test('parallel orders never sell more than the stock, and the buyer hears of it once', async () => {
  await using app = await createTestApp();
  const order = () => app.post('/api/orders/place', { productId: TIDE_TABLES });
  const answers = await Promise.all([order(), order(), order(), order(), order()]);
  await app.runJobs();

  assert.deepEqual(answers.map(({ status }) => status).sort(), [200, 200, 200, 409, 409]);
  assert.match((await app.get(`/products/${TIDE_TABLES}`)).text, /€6.95.*Sold out · 3 sold/);
  assert.equal(app.logs.filter(({ channel }) => channel === 'orders').length, 3);
  assert.deepEqual(
    app.mails.map(({ text }) => text),
    ['Tide tables: none is left.'],
  );
});

test('the form takes German numbers, and the receipt is German too', async () => {
  await using app = await createTestApp();
  const typed = { quantity: 2, email: 'crew@example.com', delivery: 'berth', donation: '2,5' };
  assert.match((await app.submit(`/products/${LANTERN}?lang=de`, typed)).text, /Dies muss bestätigt werden/);
  await app.submit(`/products/${LANTERN}?lang=de`, { ...typed, terms: true });
  await app.runJobs();

  assert.deepEqual(
    app.mails.map(({ subject }) => subject),
    ['Ihre Bestellung 1'],
  );
  assert.match(app.mails[0].text ?? '', /Storm lantern: 2 Artikel für insgesamt 71,50/);
});

test('customers see their own orders, and no others', async () => {
  await using app = await createTestApp();
  const [skipper, mate] = [await app.createUser(), await app.createUser()];
  await app.post('/api/orders/place', { productId: LANTERN, quantity: 2 }, { as: skipper });

  assert.match((await app.get('/orders', { as: skipper })).text, /2 × Storm lantern/);
  assert.match((await app.get('/orders', { as: mate })).text, /not ordered anything/);
  assert.equal((await app.get('/orders')).status, 401);
});

test('an order shows in the cached bestseller, the list, the dashboard and the weekly mail', async () => {
  await using app = await createTestApp();
  const as = await app.createUser({ groups: ['staff'], ownRights: ['admin.sales'] });
  await app.post('/api/orders/place', { productId: TIDE_TABLES });
  assert.match((await app.get('/')).text, /bestseller: Tide tables/);
  await app.post('/api/orders/place', { productId: LANTERN, quantity: 3 });
  assert.match((await app.get('/')).text, /bestseller: Storm lantern/);

  const { next } = (await app.get('/api/orders/list?perPage=1', { as })).json;
  assert.equal((await app.get(`/api/orders/list?cursor=${next}`, { as })).json.items[0].product.name, 'Tide tables');
  assert.match((await app.get('/admin/sales', { as })).text, /<td>4<\/td>/);

  assert.equal((await app.submit('/admin/sales', { _form: 'mail' }, { as })).status, 403);
  await app.submit('/admin/sales', { _form: 'mail' }, { as: await app.createUser({ groups: ['administrator'] }) });
  await app.runJobs();
  assert.match(String(app.mails.flatMap(({ attachments }) => attachments)[0].content), /^day,units\r\n[\d-]+,4$/);
});
