import type { ConfigTree } from './config-tree.ts';

/** The settings that one source gives. */
export interface ConfigLayer {
  readonly origin: string;
  readonly config: ConfigTree;
  /** In a layer of environment variables, the variable behind each dotted path. */
  readonly variables?: Readonly<Record<string, string>>;
}

/** Where a layer's setting was written, such as `PORT in .env`. */
export function originIn(layer: ConfigLayer, path: string): string {
  const variable = layer.variables?.[path];
  return variable ? `${variable} in ${layer.origin}` : layer.origin;
}
