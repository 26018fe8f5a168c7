export { CacheService } from './cache-service.ts';
export { type CacheEntry, CacheStore, type ListedEntry } from './cache-store.ts';
export { cacheMigrations, cacheTasks, configuredStore } from './configured-store.ts';
export type { CacheOptions } from './entry-options.ts';
