// The entry point `keelson/files`. Each export is served at /api/file/<its name>, unless it has a path.
export { createFolder, get, list, move, remove as delete, rename, usage } from './entries.ts';
export { createDownloadLink, createUploadLink, listLinks, revokeLink } from './links.ts';
export { downloadShared, getShared, uploadShared, zipShared } from './shared.ts';
export { download, upload, zip } from './transfers.ts';
