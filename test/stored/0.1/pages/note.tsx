import { HttpNotFoundException, L, page, z } from 'keelson';
import { Note } from '../entities/note.ts';

export default page({
  path: '/notes/:id',
  params: z.object({ id: z.number().int() }),
  title: 'Note',
  render: async ({ params }) => {
    const note = await Note.getObjectById(params.id, { with: { author: true } });
    if (!note) throw new HttpNotFoundException();
    return (
      <>
        <h1>{note.title}</h1>
        <p>{L('greeting', { name: note.author.username })}</p>
      </>
    );
  },
});
