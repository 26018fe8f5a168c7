import { createRequire } from 'node:module';

/** Loads a CommonJS package. `import` would first scan its source for exports, which costs each command some 15 ms. */
export const requirePackage: NodeJS.Require = createRequire(import.meta.url);
