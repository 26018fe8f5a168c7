import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ApiKeys, inject, StorageService } from 'keelson';
import { createClient } from 'keelson/client';
import { createTestApp } from 'keelson/testing';
import type * as labels from '../api/labels.ts';
import type * as products from '../api/products.ts';
import { Product } from '../entities/product.ts';

test('a program with an API key stocks the shop, through the typed client', async () => {
  await using app = await createTestApp();
  const owner = await app.createUser({ groups: ['staff'] });
  const { secret } = await app.run(() => inject(ApiKeys).create(owner.id, { name: 'Stock' }));
  const api = createClient<{ labels: typeof labels; products: typeof products }>({ fetch: app.fetch, apiKey: secret });

  const { data: oar } = await api.post('/api/products/create', { name: 'Oar', price: '19.90', stock: 3 });
  const { data: wood } = await api.post('/api/labels', { name: 'wood' });
  assert.ok(oar && wood);
  assert.equal((await api.patch('/api/products/:id', { id: oar.id, price: '25' })).data?.price, '25.00');
  await app.run(async () => (await Product.requireObjectById(oar.id)).attach('labels', [wood.id]));

  const { text } = await app.get('/?q=OAR');
  assert.match(text, /Oar<\/a><small>wood</);
  assert.doesNotMatch(text, /Storm lantern/);
  assert.equal((await app.post('/api/labels', { name: 'sale' })).status, 401);
});

test('only staff give a product a photo, which goes when the product does', async () => {
  await using app = await createTestApp();
  const form = { _form: 'photo', photo: new File(['a photo'], 'lantern.jpg', { type: 'image/jpeg' }) };
  assert.equal((await app.submit('/products/1', form, { as: await app.createUser() })).status, 403);
  await app.submit('/products/1', form, { as: await app.createUser({ groups: ['staff'] }) });

  assert.match((await app.get('/products/1')).text, /<img src="\/api\/products\/1\/photo"/);
  assert.equal((await app.get('/api/products/1/photo')).text, 'a photo');
  await app.run(() => Product.deleteMany({ id: 1 }));
  assert.equal(await app.run(() => inject(StorageService).stat('photos/1.jpg')), null);
});

test("short links, older clients and wrong links all get the shop's answer", async () => {
  await using app = await createTestApp();
  assert.equal((await app.get('/p/1')).headers.get('location'), '/products/1');
  assert.match((await app.get('/hilfe/returns?lang=de')).text, /<h1>Rückgabe/);
  for (const url of ['/api/stock/level?product=3', '/api/till?call=stock&product=3']) {
    assert.deepEqual((await app.get(url)).json, { stock: 3 });
  }

  const missing = await app.get('/products/99');
  assert.match(missing.text, /Lost at sea/);
  assert.match(missing.headers.get('server-timing') ?? '', /^app;dur=/);
});

test('customers have files of their own', async () => {
  await using app = await createTestApp();
  const as = await app.createUser();
  await app.request('POST', '/api/file/upload', { as, form: { files: new File(['sound'], 'survey.pdf') } });
  assert.match((await app.get('/files', { as })).text, /The Chandlery.*survey\.pdf/s);
});
