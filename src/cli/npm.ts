import { type StdioOptions, spawnSync } from 'node:child_process';
import { KeelsonError } from '../kernel/index.ts';

/** Runs npm, and returns what it printed if that is piped. Windows needs a shell for it, so `command` must be fixed text. */
export function npm(command: string, cwd: string, stdio: StdioOptions, env: NodeJS.ProcessEnv = {}): string {
  // `npx --allow-scripts` passes its list down, and npm refuses such a list inside a project.
  const variables = { ...process.env, npm_config_allow_scripts: undefined, ...env };
  const { status, stdout } = spawnSync(`npm ${command}`, { cwd, stdio, shell: true, encoding: 'utf8', env: variables });
  if (status === 0) return stdout;
  throw new KeelsonError(
    'command_failed',
    `"npm ${command}" failed in ${cwd}. Mend the cause above, and run it there.`,
  );
}
