import { type AppFolder, readSource } from '../kernel/index.ts';

const DECLARATIONS = {
  api: 'endpoint|resource|callTree',
  pages: 'page',
  jobs: 'job',
  tasks: 'task',
  commands: 'command',
  admin: 'adminScreen|adminData|adminDoc',
  definitions: 'define|listen|middleware|appModule',
};

function* warningsFor(file: string, source: string, makers: string): Generator<string> {
  const declaration = new RegExp(`^(?:(?:const|let) (\\w+) = )?(${makers})\\(`, 'gm');
  for (const { 1: name, 2: maker, index } of source.matchAll(declaration)) {
    // A name that comes up again may be exported there, or be part of something that is.
    if (name && source.split(new RegExp(`(?<![\\w/'"\`]|[^.]\\.)${name}(?![\\w/'"\`])`)).length > 2) continue;
    const line = source.slice(0, index).split('\n').length;
    yield `${file}:${line}: This ${maker}() is not exported, so the app does not have it. Put "export${name ? '' : ' default'}" before it.`;
  }
}

/** Warnings of declarations that lack their `export`. Loading a file shows only what it exports, so this reads the text. */
export function unexportedDeclarations(folder: AppFolder): string[] {
  return Object.entries(DECLARATIONS).flatMap(([name, makers]) =>
    folder
      .files(name)
      .filter((file) => /(?<!\.test)\.(?:tsx|m?ts|m?js)$/.test(file))
      .flatMap((file) => [...warningsFor(file, readSource(folder.path(file)), makers)]),
  );
}
