import { endpoint, z } from 'keelson';

const title = z.string();

export const create = endpoint({ methods: ['POST'], input: z.object({ title }), handle() {} });

export const update = endpoint({
  methods: ['PATCH'],
  path: '/api/notes/:id',
  input: z.object({ id: z.int(), title }),
  handle() {},
});
