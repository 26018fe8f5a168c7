import { Schedule } from '../../scheduler/index.ts';
import { literal } from './literal.ts';
import { placeOf } from './name.ts';
import type { NewFiles } from './new-files.ts';

export function taskFiles(typed: string, schedule: string | undefined): NewFiles {
  const { file, name } = placeOf(typed, 'tasks');
  const pattern = schedule === undefined ? undefined : new Schedule('--schedule', schedule, 'UTC').pattern.trim();
  const text = `import { inject, Logger, task } from 'keelson';

export const ${name.exported('inject', 'task')} = task({
${pattern ? `  schedule: ${literal(pattern)},\n` : ''}  run: async () => {
    inject(Logger).info('${name.sentence}');
  },
});
`;
  return { [file]: text };
}
