import fc from 'fast-check';
import { expect, test } from 'vitest';
import { passTime } from '../../test/support/accounts.ts';
import { onEachDatabase } from '../../test/support/databases.ts';
import { filesApp, formWith, tokenIn, unzip } from '../../test/support/files.ts';
import { ApiKeys, FileQuotas, Users } from '../index.ts';

const codes = (answers) => answers.map(({ status, json }) => json?.code ?? status).sort();
const times = (count, send) => Promise.all(Array.from({ length: count }, (_, index) => send(index)));

onEachDatabase('files', ({ database }) => {
  test('are uploaded, named, moved, found and deleted', async () => {
    const { app, person, objects } = await filesApp({ database });
    const [ada, bob] = [await person('ada'), await person('bob')];
    const photos = await ada.folder('Photos');
    const inner = await ada.folder('2031', photos);
    const names = ['résumé 報告 (1).pdf', "it's 100%, final.txt", 'İ'.repeat(255)];
    const { json: added } = await ada.upload(Object.fromEntries(names.map((name) => [name, 'abc'])));
    expect(added.map(({ name, size }) => [name, size])).toEqual(names.map((name) => [name, 3]));
    for (const name of ['a.tar.gz', 'A.TAR.GZ', 'a.tar.gz']) await ada.add(name, '', inner);
    expect(await ada.names(inner)).toEqual(['A (2).TAR.GZ', 'a (3).tar.gz', 'a.tar.gz']);

    const [{ id }, { id: second }] = added;
    expect((await ada.post('rename', { id, name: 'photos' })).json.code).toBe('name_taken');
    expect((await ada.post('createFolder', { name: 'PHOTOS' })).status).toBe(409);
    expect((await ada.post('rename', { id: photos, name: ' photos ' })).json.name).toBe('photos');
    for (const name of ['', '..', 'a/b', 'a\\b', 'a\0', 'a\u202egpj.exe', '\ud800', 'a'.repeat(256)])
      expect((await ada.post('rename', { id, name })).json.errors, name).toHaveProperty('name');

    await ada.post('rename', { id: second, name: 'a.tar.gz' });
    expect((await ada.post('move', { ids: [id, second], folderId: inner })).json.code).toBe('name_taken');
    await ada.post('rename', { id: second, name: 'z_%.txt' });
    expect((await ada.post('move', { ids: [photos], folderId: inner })).json.errors['']).toEqual([
      expect.stringMatching(/itself/),
    ]);
    for (const folderId of [second, await bob.folder('His')])
      expect((await ada.post('move', { ids: [id], folderId })).status).toBe(404);
    expect(await ada.names()).toHaveLength(4);
    await ada.post('move', { ids: [id], folderId: inner });
    expect((await ada.get(`get?id=${id}`)).json.trail.map(({ name }) => name)).toEqual(['photos', '2031']);

    const found = async (who, search) => (await who.get(`list?${new URLSearchParams({ search })}`)).json.total;
    expect([await found(ada, 'RÉSUMÉ'), await found(ada, '_%'), await found(bob, 'a')]).toEqual([1, 1, 0]);

    expect(await ada.usage()).toMatchObject({ used: 9, files: 6, folders: 2 });
    expect((await bob.post('delete', { ids: [id] })).status).toBe(404);
    await ada.post('delete', { ids: [photos, id, inner] });
    expect(await ada.usage()).toMatchObject({ used: 6, files: 2, folders: 0 });
    expect([(await objects()).length, app.reports]).toEqual([2, []]);
  });

  test('quotas, link limits, names and the tree hold under parallel use', async () => {
    const { app, person, holder, objects, service } = await filesApp({ database, config: { files: { quota: 35 } } });
    const [ada, bob] = [await person('ada'), await person('bob')];
    const uploads = await times(10, () => ada.upload({ 'same.txt': '0123456789' }));
    expect(codes(uploads)).toEqual([200, 200, 200, ...Array(7).fill('quota_exceeded')]);
    expect(await ada.names()).toEqual(['same (2).txt', 'same (3).txt', 'same.txt']);

    const inbox = holder((await bob.post('createUploadLink', { maxFiles: 3 })).json);
    const sent = await times(10, (index) => inbox.upload({ [`${index}.txt`]: 'x' }));
    expect(codes(sent)).toEqual([200, 200, 200, ...Array(7).fill('upload_refused')]);

    const [one, two] = [await bob.folder('one'), await bob.folder('two')];
    const moves = [bob.post('move', { ids: [one], folderId: two }), bob.post('move', { ids: [two], folderId: one })];
    expect((await Promise.all(moves)).map(({ status }) => status).sort()).toEqual([204, 422]);
    const top = (await bob.get('list')).json.items[0].id;
    await Promise.all([bob.upload({ 'late.txt': 'late' }, { folderId: top }), bob.post('delete', { ids: [top] })]);

    expect(await service(FileQuotas).totals()).toEqual({ used: 33, files: 6, folders: 0 });
    expect([(await objects()).length, app.reports]).toEqual([6, []]);

    // However a user goes, their objects follow.
    await Promise.all([bob.upload({ 'last.txt': 'x' }), service(Users).delete(bob.id)]);
    expect([(await objects()).length, app.reports]).toEqual([3, []]);
    expect((await inbox.get()).status).toBe(404);
  });
});

test('a quota can be set for one user, and counts entries too', async () => {
  const { person, service, events } = await filesApp({ config: { files: { quota: 5, count_limit: 3 } } });
  const [ada, , quotas] = [await person('ada'), await person('bob'), service(FileQuotas)];
  expect(await quotas.totals()).toEqual({ used: 0, files: 0, folders: 0 });
  expect((await ada.upload({ a: '123', b: '456' })).json).toMatchObject({
    status: 413,
    detail: expect.stringMatching(/5 bytes free/),
  });
  expect((await ada.upload({ a: '12345' })).status).toBe(200);
  await quotas.set(ada.id, 5e12);
  expect((await ada.upload({ b: '6', c: '' })).status).toBe(200);
  expect(codes([await ada.upload({ d: '' }), await ada.post('createFolder', { name: 'd' })])).toEqual(
    Array(2).fill('quota_exceeded'),
  );
  expect((await quotas.list()).items).toMatchObject([
    { user: { username: 'ada' }, used: 6, quota: 5e12, hasOwnQuota: true, files: 3 },
    { user: { username: 'bob' }, used: 0, quota: 5, hasOwnQuota: false },
  ]);
  expect(await quotas.set(ada.id, null)).toMatchObject({ used: 6, quota: 5 });
  for (const quota of [-1, 1.5, '5', undefined])
    await expect(quotas.set(ada.id, quota)).rejects.toThrow(/whole number/);
  await expect(quotas.set(99, 1)).rejects.toMatchObject({ code: 'not_found' });
  expect((await events('file.quota')).map(({ details }) => details.to)).toEqual([5e12, null]);
});

test('folders nest 32 deep, also by moving', async () => {
  const ada = await (await filesApp()).person('ada');
  const chain = [];
  for (let depth = 0; depth < 32; depth++) chain.push(await ada.folder('in', chain.at(-1)));
  expect((await ada.post('createFolder', { name: 'in', folderId: chain.at(-1) })).status).toBe(422);
  const other = await ada.folder('other');
  expect((await ada.post('move', { ids: [chain[0]], folderId: other })).status).toBe(422);
  expect((await ada.post('move', { ids: [chain[1]], folderId: other })).status).toBe(204);
});

test('a download has ranges, and nothing in it can be a page, a script or a style sheet of the site', async () => {
  const ada = await (await filesApp()).person('ada');
  const served = {};
  for (const name of ['a.html', 'a.xhtml', 'a.xml', 'a.js', 'a.css', 'a.svg', 'a.png', 'a.txt', 'html']) {
    const id = await ada.add(name, '<script>');
    const { text, status, headers } = await ada.get(`download?id=${id}&inline=1`, { range: 'bytes=1-6' });
    expect([status, text, headers.get('x-content-type-options')]).toEqual([206, 'script', 'nosniff']);
    expect(headers.get('content-security-policy')).toContain('sandbox');
    served[name] = `${headers.get('content-disposition').split(';')[0]} ${headers.get('content-type')}`;
  }
  const bytes = 'attachment application/octet-stream';
  expect(served).toEqual({
    ...{ 'a.html': bytes, 'a.xhtml': bytes, 'a.xml': bytes, 'a.js': bytes, 'a.css': bytes, html: bytes },
    'a.svg': 'attachment image/svg+xml',
    'a.png': 'inline image/png',
    'a.txt': 'inline text/plain; charset=utf-8',
  });
});

test('a ZIP has the tree, and any names stay apart and inside it', async () => {
  const ada = await (await filesApp()).person('ada');
  const top = await ada.folder('Grüße');
  const [inner] = [await ada.folder('C:', top), await ada.folder('empty', top)];
  await ada.add('a?.txt', 'deep', inner);
  const ids = [top, await ada.add('a*.txt', 'top'), await ada.add('a?.txt', 'twin')];
  await ada.add('none', '', top);
  const { bytes, headers } = await ada.get(`zip?${ids.map((id) => `ids=${id}`).join('&')}`);
  expect(headers.get('content-length')).toBe(String(bytes.length));
  expect(await unzip(bytes)).toEqual({
    ...{ 'Grüße/': null, 'Grüße/C_/': null, 'Grüße/empty/': null, 'Grüße/none': '', 'Grüße/C_/a_.txt': 'deep' },
    ...{ 'a_.txt': 'top', 'a_ (2).txt': 'twin' },
  });

  const name = fc.string({ unit: fc.constantFrom(...'aA. :?<"/\\%\r\u202eé😀'), minLength: 1, maxLength: 4 });
  const long = name.map((text) => text.repeat(60).slice(0, 254).toWellFormed());
  const folder = await ada.folder('odd');
  const names = fc.sample(fc.oneof(name, name, long), { seed: 1, numRuns: 40 });
  for (const [index, sent] of [...names, ...names.slice(0, 10)].entries()) await ada.add(sent, String(index), folder);
  const { 'odd/': _, ...files } = await unzip((await ada.get(`zip?ids=${folder}`)).bytes);
  expect(new Set(Object.values(files)).size).toBe(50);
  expect(new Set(Object.keys(files).map((path) => path.toLowerCase())).size).toBe(50);
  for (const path of Object.keys(files)) expect(path).toMatch(/^odd\/[^/\\:\p{Cc}\u202e]{0,254}[^/. ]$/u);
});

test('a download link reaches what it shares and no more, until it ends', async () => {
  const { app, db, person, holder, service, events } = await filesApp({ config: { logging: { level: 'debug' } } });
  const [ada, bob] = [await person('ada'), await person('bob')];
  const outer = await ada.folder('Private name');
  const [shared, beside] = [await ada.folder('Shared', outer), await ada.add('beside.txt', 'no', outer)];
  const [inside, his] = [await ada.add('in.txt', 'yes', shared), await bob.add('his.txt', 'no')];
  expect((await ada.post('createDownloadLink', { ids: [shared, his] })).status).toBe(404);
  const make = async (more) => (await ada.post('createDownloadLink', { ids: [shared], ...more })).json;
  const [usual, lasting, revoked] = [await make(), await make({ hours: null }), await make()];
  const guest = holder(usual);

  expect((await guest.get(`/download?id=${inside}`)).text).toBe('yes');
  expect(await unzip((await guest.get('/zip')).bytes)).toEqual({ 'Shared/': null, 'Shared/in.txt': 'yes' });
  for (const id of [outer, beside, his])
    for (const rest of ['?folderId=', '/download?id=', '/zip?folderId='])
      expect((await guest.get(rest + id)).status).toBe(404);
  for (const url of [`/api/file/shared/${tokenIn(usual)}?folderId=`, `/files/shared/${tokenIn(usual)}?folder=`])
    expect((await app.get(url + shared)).text).toMatch(/^(?!.*(?:Private name|ada@)).*in\.txt/s);
  expect((await guest.upload({ a: 'x' })).json.code).toBe('share_missing');
  await ada.post('move', { ids: [inside] });
  expect((await guest.get(`/download?id=${inside}`)).status).toBe(404);

  const working = async () =>
    Promise.all([usual, lasting, revoked].map(async (link) => (await holder(link).get()).status));
  await ada.post('revokeLink', { id: revoked.id });
  await service(Users).update(ada.id, { disabled: true });
  expect(await working()).toEqual([404, 404, 404]);
  await service(Users).update(ada.id, { disabled: false });
  passTime(48 * 3600 - 60);
  expect(await working()).toEqual([200, 200, 404]);
  passTime(60);
  expect(await working()).toEqual([404, 200, 404]);
  expect((await ada.get('listLinks')).json.map(({ url }) => url)).toEqual([lasting.url]);

  const rows = [...(await db.query('select * from sys_file_links')), ...(await db.query('select * from sys_audit'))];
  for (const link of [usual, lasting]) expect(JSON.stringify([rows, app.logs])).not.toContain(tokenIn(link));
  await ada.post('delete', { ids: [outer] });
  await app.runTask('keelson.sweepFiles');
  expect(await db.query('select id from sys_file_links')).toEqual([]);
  const told = (await events('file.link')).map(({ type, actorId }) => `${type} ${actorId}`);
  expect(told).toEqual([...Array(3).fill('file.link_created 1'), ...Array(2).fill('file.link_revoked 1')]);
});

test('an upload link keeps to its limits and its folder, and tells nothing of the owner', async () => {
  const { person, holder, objects, service } = await filesApp();
  const ada = await person('ada');
  const [folderId, other] = [await ada.folder('Inbox'), await ada.folder('Other')];
  const kept = await ada.add('cv.pdf', 'mine', folderId);
  const limits = { folderId, maxFiles: 2, maxSize: 5, extensions: ['.PDF', 'tar.gz'] };
  const guest = holder((await ada.post('createUploadLink', limits)).json);
  const refused = [{ 'a.pdf': '123456' }, { 'a.pdf.exe': '1' }, { apdf: '1' }, { 'a.pdf': '1', 'a.gz': '1' }];
  for (const files of [...refused, { 'a.pdf': '', 'b.pdf': '', 'c.pdf': '' }])
    expect((await guest.upload(files)).json.code).toBe('upload_refused');
  expect((await guest.upload({ 'CV.Pdf': '12345' }, { folderId: other })).json).toEqual({ received: 1 });
  expect([await ada.names(folderId), (await objects()).length]).toEqual([['CV (2).Pdf', 'cv.pdf'], 2]);
  expect((await guest.get(`?folderId=${folderId}`)).json).toEqual({
    ...{ kind: 'upload', filesLeft: 1, maxSize: 5, extensions: ['pdf', 'tar.gz'], expiresAt: expect.any(String) },
  });
  expect(codes([await guest.get(`/download?id=${kept}`), await guest.get('/zip')])).toEqual(
    Array(2).fill('share_missing'),
  );
  await service(FileQuotas).set(ada.id, 10);
  expect((await guest.upload({ 'b.pdf': '12' })).json.detail).toBe('The recipient does not have enough room for this.');
  await ada.post('delete', { ids: [folderId] });
  expect((await guest.upload({ 'b.pdf': '1' })).status).toBe(404);

  const once = holder((await ada.post('createUploadLink', {})).json);
  expect(codes([await once.upload({ a: '1' }), await once.upload({ b: '1' })])).toEqual([200, 'upload_refused']);
  expect((await ada.post('createUploadLink', { extensions: ['*'] })).json.errors).toHaveProperty(['extensions.0']);
});

test('an API key reaches the files of its user until it is narrowed', async () => {
  const { app, person, service } = await filesApp();
  const ada = await person('ada');
  const [id, key] = [await ada.add('a.txt', 'abc'), await service(ApiKeys).create(ada.id, { name: 'sync' })];
  const headers = { authorization: `Bearer ${key.secret}` };
  const reads = ['list', 'get', 'usage', 'download', 'zip', 'listLinks'];
  const writes = ['createFolder', 'rename', 'move', 'createDownloadLink', 'createUploadLink', 'revokeLink', 'delete'];
  const read = (name) => app.get(`/api/file/${name}?id=${id}&ids=${id}`, { headers });
  const upload = () => app.request('POST', '/api/file/upload', { headers, form: formWith({ 'b.txt': 'b' }) });
  expect([(await read('download')).text, (await upload()).status]).toEqual(['abc', 200]);

  await service(ApiKeys).narrow(ada.id, key.id, []);
  const answers = await Promise.all([
    upload(),
    ...reads.map(read),
    ...writes.map((name) => app.post(`/api/file/${name}`, { id, ids: [id], name: 'c' }, { headers })),
  ]);
  expect(new Set(codes(answers))).toEqual(new Set(['forbidden']));
  expect(await ada.names()).toEqual(['a.txt', 'b.txt']);
});
