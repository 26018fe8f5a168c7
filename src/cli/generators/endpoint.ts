import { requireFreePath } from './free-path.ts';
import { placeOf } from './name.ts';
import type { NewFiles } from './new-files.ts';

/** The default export of a file of its own, so that `orders/place` is served at `/api/orders/place`. */
export async function endpointFiles(typed: string): Promise<NewFiles> {
  const { file, name } = placeOf(typed, 'api');
  await requireFreePath(`/${file.replace(/\.ts$/, '')}`, 'POST');
  const text = `import { endpoint, z } from 'keelson';

export default endpoint({
  methods: ['POST'],
  description: '${name.sentence}.',
  access: { login: true },
  input: z.object({ name: z.string().max(100) }),
  output: z.object({ greeting: z.string() }),
  handle: async ({ input }) => ({ greeting: \`Hello \${input.name}\` }),
});
`;
  return { [file]: text };
}
