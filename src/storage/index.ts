export { configuredDriver } from './configured-driver.ts';
export { type DownloadOptions, type FileFacts, LazyFile, mediaTypeOf } from './lazy-file.ts';
export { type ObjectInfo, StorageDriver } from './storage-driver.ts';
export { StorageService } from './storage-service.ts';
