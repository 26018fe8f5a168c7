import { objectKey } from '../../src/files/objects.ts';
import { StorageService } from '../../src/index.ts';
import { ALL, OWN, THEIRS } from './access-table.ts';
import { formWith, tokenIn } from './files.ts';

// A key stands for its user among their files.
const ANY_USER = (status) => [401, status, status, status, status];
const OWNER = (status) => [401, status, 404, status, 404];

const [FOLDER, FILE, CONTENT] = [1, 2, 'Only for the user.'];
const TABLES = ['sys_files', 'sys_file_objects', 'sys_file_spaces', 'sys_file_links'];

const uploading = (caller, path, { folderId }) =>
  caller.send('POST', path, { form: formWith({ 'new.txt': 'new' }, folderId && { folderId }) });

/** Sends a form whose page has this query. */
const withQuery = (query) => async (caller, path, fields) => {
  const token = /name="token" value="([^"]+)"/.exec((await caller.get('/login')).text)[1];
  return caller.send('POST', `${path}?${query}`, { form: { do: 'yes', token, ...fields } });
};

/** The rows of the module files in the access table. */
export const FILE_ROUTES = {
  routes: {
    'GET /api/file/list': [OWNER(200), { folderId: FOLDER }],
    'GET /api/file/get': [OWNER(200), { id: FILE }],
    'GET /api/file/usage': [ANY_USER(200)],
    'POST /api/file/createFolder': [OWNER(200), { name: 'new', folderId: FOLDER }],
    'POST /api/file/rename': [OWNER(200), { id: FILE, name: 'new' }],
    'POST /api/file/move': [OWNER(204), { ids: [FILE] }],
    'POST /api/file/delete': [OWNER(204), { ids: [FOLDER] }],
    'POST /api/file/upload': [OWNER(200), { folderId: FOLDER }, uploading],
    'GET /api/file/download': [OWNER(200), { id: FILE }],
    'GET /api/file/zip': [OWNER(200), { ids: FOLDER }],
    'POST /api/file/createDownloadLink': [OWNER(200), { ids: [FILE] }],
    'POST /api/file/createUploadLink': [OWNER(200), { folderId: FOLDER }],
    'GET /api/file/listLinks': [ANY_USER(200)],
    'POST /api/file/revokeLink': [OWNER(204), { id: 1 }],
    'GET /api/file/shared/:token': [ALL(200), ({ downloadLink }) => ({ token: downloadLink })],
    'GET /api/file/shared/:token/download': [ALL(200), ({ downloadLink }) => ({ token: downloadLink, id: FILE })],
    'GET /api/file/shared/:token/zip': [ALL(200), ({ downloadLink }) => ({ token: downloadLink })],
    'POST /api/file/shared/:token/upload': [ALL(200), ({ uploadLink }) => ({ token: uploadLink }), uploading],

    'GET /files': [THEIRS(200), { folder: FOLDER }],
    'POST /files': [THEIRS(303), { name: 'new' }, withQuery(`folder=${FOLDER}`)],
    'GET /files/view': [THEIRS(200), { id: FILE }],
    'GET /files/rename': [THEIRS(200), { id: FILE }],
    'POST /files/rename': [THEIRS(303), { name: 'new' }, withQuery(`id=${FILE}`)],
    'GET /files/move': [THEIRS(200), { ids: FILE }],
    'POST /files/move': [THEIRS(303), {}, withQuery(`ids=${FILE}`)],
    'GET /files/delete': [THEIRS(200), { ids: FILE }],
    'POST /files/delete': [THEIRS(303), {}, withQuery(`ids=${FILE}`)],
    'GET /files/share': [THEIRS(200), { ids: FILE }],
    'POST /files/share': [THEIRS(303), {}, withQuery(`ids=${FILE}`)],
    'GET /files/request': [THEIRS(200), { folder: FOLDER }],
    'POST /files/request': [THEIRS(303), { maxFiles: 1 }, withQuery(`folder=${FOLDER}`)],
    'GET /files/links': [OWN(200)],
    'POST /files/links': [THEIRS(303), { id: 1 }],
    'GET /files/shared/:token': [ALL(200), ({ downloadLink }) => ({ token: downloadLink })],
  },

  // These have bigints, which JSON cannot hold, and objects that go with them. So they are kept and restored here.
  tables: [],

  async prepare({ user, db }) {
    await user.post('/api/file/createFolder', { name: 'Folder' });
    await user.send('POST', '/api/file/upload', { form: formWith({ 'own.txt': CONTENT }, { folderId: FOLDER }) });
    const downloadLink = tokenIn((await user.post('/api/file/createDownloadLink', { ids: [FOLDER] })).json);
    const uploadLink = tokenIn((await user.post('/api/file/createUploadLink', {})).json);
    for (const table of TABLES) await db.execute(`create table kept_${table} as select * from ${table}`);
    const [{ id }] = await db.query('select id from sys_file_objects');
    return { downloadLink, uploadLink, fileObject: objectKey(id) };
  },

  async restore({ db, service }, { fileObject }) {
    for (const table of TABLES.toReversed()) await db.execute(`delete from ${table}`);
    for (const table of TABLES) await db.execute(`insert into ${table} select * from kept_${table}`);
    if (!(await service(StorageService).stat(fileObject))) await service(StorageService).put(fileObject, CONTENT);
  },
};
