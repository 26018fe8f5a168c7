import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createTestApp } from 'keelson/testing';

test('a posted note is shown on its page, escaped', async () => {
  await using app = await createTestApp();

  const created = await app.post('/api/notes/create', { title: 'Fish & <chips>' });
  assert.equal(created.status, 200);

  const page = await app.get(`/notes/${created.json.id}`);
  assert.match(page.text, /<h1>Fish &amp; &lt;chips/);
});
