// Writes the report of the public interface. With --check, fails if the committed report is another.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, sep } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { Command } from 'commander';
import './build.js';

const REPORT = 'test/interface.md';
const root = dirname(import.meta.dirname);
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entryPoints = Object.entries(manifest.exports).filter(([, target]) => target.types);
const work = mkdtempSync(join(tmpdir(), 'keelson-interface-'));
const node = (args, options) => execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8', ...options });

/** One module with a namespace for each entry point, so that a type which several of them reach is reported once. */
function joinEntryPoints() {
  const lines = entryPoints.map(([path, { types }]) => {
    const file = relative(work, join(root, types.replace(/\.d\.ts$/, '.js'))).replaceAll(sep, '/');
    const name = `keelson${path.slice(1).replace(/\W/g, '_')}`;
    const from = JSON.stringify(file);
    return path === '.' ? `export * from ${from};` : `import * as ${name} from ${from}; export { ${name} };`;
  });
  const entry = join(work, 'index.d.ts');
  writeFileSync(entry, lines.join('\n'));
  return entry;
}

/** API Extractor leaves out an interface that `declare module` fills in. Of this one's tables, apps can name only one. */
function ownTables(program, file) {
  const checker = program.getTypeChecker();
  const [row] = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const columns = checker
    .getDeclaredTypeOfSymbol(row)
    .getProperties()
    .map((it) => `${it.name}: ${checker.typeToString(checker.getTypeOfSymbol(it))};`);
  return `interface OwnTables { sys_users: { row: {\n${columns.sort().join('\n')} } } }`;
}

function types() {
  const entry = joinEntryPoints();
  const users = join(work, 'users.d.ts');
  writeFileSync(users, `export type Row = import('./index.js').RowOf<'sys_users'>;`);
  const compilerOptions = { target: 'esnext', module: 'preserve', strict: true, skipLibCheck: true, types: ['node'] };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      compiler: { overrideTsconfig: { compilerOptions, files: [entry, users] } },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: 'types',
        reportFolder: work,
        reportTempFolder: work,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });
  const messageCallback = (message) => {
    message.handled = message.logLevel !== 'error';
  };
  const compilerState = CompilerState.create(config);
  if (!Extractor.invoke(config, { localBuild: true, compilerState, messageCallback }).succeeded)
    throw new Error('API Extractor cannot read the types in dist/.');
  const [, code] = readFileSync(join(work, 'types.api.md'), 'utf8').match(/^```ts\n(.*)^```/ms);
  // Its notes say what has a doc comment, which is no promise; and it loses the indentation of inferred types.
  const input = code.replace(/^ *\/\/.*\n/gm, '') + ownTables(compilerState.program, users);
  return node(['node_modules/@biomejs/biome/bin/biome', 'format', '--stdin-file-path=interface.d.ts'], { input });
}

/** The command's own tree, taken when it is about to parse. Asking each command for its help would take a process each. */
async function commands() {
  const { main } = await import('../dist/cli/index.js');
  const program = await new Promise((resolve) => {
    Command.prototype.parseAsync = function () {
      resolve(this);
      return new Promise(() => {});
    };
    main(['node', 'keelson', '--root', work, 'help']);
  });
  const argument = (it) =>
    `${it.required ? '<' : '['}${it.name()}${it.variadic ? '...' : ''}${it.required ? '>' : ']'}`;
  const details = ({ mandatory, argChoices, defaultValue }) =>
    (mandatory ? ' required' : '') +
    (argChoices ? ` of ${argChoices.join('|')}` : '') +
    (defaultValue === undefined ? '' : ` = ${JSON.stringify(defaultValue)}`);
  const describe = (command) => [
    [
      [command.name(), ...command.aliases()].join('|'),
      ...command.registeredArguments.map((it) => argument(it) + details(it)),
    ].join(' '),
    ...command.options.map((option) => `  ${option.flags}${details(option)}`).sort(),
  ];
  const sorted = program.commands.toSorted((a, b) => (a.name() < b.name() ? -1 : 1));
  return [program, ...sorted].flatMap(describe).join('\n');
}

/** Those of an app without any of its own, and with everything switched on that adds a route. */
function routes() {
  const app = join(work, 'app');
  mkdirSync(join(app, 'config'), { recursive: true });
  const config = { accounts: { registration: 'open' }, modules: { files: true }, endpoints: { docs: true } };
  writeFileSync(join(app, 'config', 'config.ts'), `export default ${JSON.stringify(config)};`);
  writeFileSync(join(app, 'package.json'), '{ "type": "module" }');
  const env = { APP_ENV: 'development', METRICS_TOKEN: 'x'.repeat(32) };
  return JSON.parse(node(['bin/keelson.js', '--root', app, 'routes', '--json'], { env }))
    .map(({ path, methods }) => `${path} ${methods.toSorted().join(' ')}`)
    .sort()
    .join('\n');
}

const section = (title, language, text) => `## ${title}\n\n\`\`\`${language}\n${text.trim()}\n\`\`\`\n`;

try {
  const report = [
    '# The public interface\n\n`npm run interface` writes this file. Programs rely on the exported names, the commands and the routes in it. The\ndeclarations that are not exported are here because a change to one can change an exported type; their names and forms are not promised.\n',
    section(
      'Entry points',
      'text',
      Object.keys(manifest.exports)
        .map((path) => `keelson${path.slice(1)}`)
        .join('\n'),
    ),
    section('Commands', 'text', await commands()),
    section('Routes', 'text', routes()),
    section('Types', 'ts', types()),
  ].join('\n');
  if (!process.argv.includes('--check')) writeFileSync(join(root, REPORT), report);
  else if (readFileSync(join(root, REPORT), 'utf8') !== report) {
    const diff = ['--no-pager', 'diff', '--no-index', '--', REPORT, '-'];
    spawnSync('git', diff, { cwd: root, input: report, stdio: ['pipe', 'inherit', 'inherit'] });
    console.error(
      `\nThe public interface has changed. If that is meant, run \`npm run interface\` and commit ${REPORT}.`,
    );
    process.exitCode = 1;
  }
} finally {
  rmSync(work, { recursive: true, force: true });
}
