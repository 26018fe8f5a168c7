import { placeOf } from './name.ts';
import type { NewFiles } from './new-files.ts';

export function jobFiles(typed: string): NewFiles {
  const { file, name } = placeOf(typed, 'jobs');
  const text = `import { inject, job, Logger, z } from 'keelson';

// Queue it with: await inject(QueueService).dispatch(${name.camel}({ id: 1 }))
export const ${name.exported('inject', 'job', 'z')} = job({
  payload: z.object({ id: z.int() }),
  handle: async ({ payload }) => {
    inject(Logger).info('${name.sentence}', payload);
  },
});
`;
  return { [file]: text };
}
