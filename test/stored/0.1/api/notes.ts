import { endpoint, z } from 'keelson';
import { Note } from '../entities/note.ts';

export const create = endpoint({
  methods: ['POST'],
  input: z.object({ title: z.string().max(200) }),
  output: z.object({ id: z.number(), author_id: z.number() }),
  access: { login: true, rights: ['notes.write'] },
  handle: ({ input, user }) => Note.create({ ...input, author_id: user.id }),
});

/** Only its stored groups keep other users out. */
export const count = endpoint({
  methods: ['GET'],
  output: z.number(),
  access: { login: true },
  handle: () => Note.countObjects(),
});
