import { existsSync } from 'node:fs';
import { checkPath } from '../../http/index.ts';
import { type AppFolder, readSource } from '../../kernel/index.ts';
import { requireFreePath } from './free-path.ts';
import { Name, partsOf } from './name.ts';
import type { NewFiles } from './new-files.ts';

/** The document of `pages/layout.tsx`. The file is not run, so that one half-written file does not keep others from being made. */
function layoutIn(folder: AppFolder): string | undefined {
  const file = folder.path('pages/layout.tsx');
  return existsSync(file) ? /^export const (\w+) = document\(/m.exec(readSource(file))?.[1] : undefined;
}

/** A page at a path such as `about` or `products/:id`. */
export async function pageFiles(folder: AppFolder, typed: string): Promise<NewFiles> {
  const parts = partsOf(typed, 'pages').map((part) => ({
    name: new Name(part.replace(/^:/, '')),
    isParam: part[0] === ':',
  }));
  const path = `/${parts.map(({ name, isParam }) => (isParam ? `:${name.camel}` : name.kebab)).join('/')}`;
  checkPath('A page', path);
  await requireFreePath(path, 'GET');
  const params = parts
    .filter(({ isParam }) => isParam)
    .map(({ name }) => `${name.camel}: ${/(?:^|_)id$/.test(name.snake) ? 'z.int()' : 'z.string()'}`);
  const title = parts.findLast(({ isParam }) => !isParam)?.name.sentence ?? 'Home';
  const layout = layoutIn(folder);
  const lines = [
    `import { L, page${params.length > 0 ? ', z' : ''} } from 'keelson';`,
    layout && `import { ${layout} } from '${'../'.repeat(Math.max(parts.length - 1, 0)) || './'}layout.tsx';`,
    '',
    'export default page({',
    `  path: '${path}',`,
    layout && `  document: ${layout},`,
    params.length > 0 ? `  params: z.object({ ${params.join(', ')} }),` : undefined,
    `  title: '${title}',`,
    `  render: () => <h1>{L('${title}')}</h1>,`,
    '});',
    '',
  ];
  const file = `pages/${parts.map(({ name }) => name.kebab).join('/') || 'home'}.tsx`;
  return { [file]: lines.filter((line) => line !== undefined).join('\n') };
}
