import { HttpNotFoundException, page, z } from 'keelson';
import { Note } from '../entities/note.ts';

export const list = page({
  path: '/',
  styles: ['/app.css'],
  render: async ({ request }) => {
    const notes = await Note.getObjects({ order: { id: 'desc' }, limit: 50 });
    return (
      <main>
        <h1>Notes</h1>
        <ul>
          {notes.map((note) => (
            <li key={note.id}>
              <a href={`/notes/${note.id}`}>{note.title}</a>
            </li>
          ))}
        </ul>
        <p>Add one from a terminal:</p>
        <pre>{`curl http://${request.headers.host}/api/notes/create --json '{"title": "Hello"}'`}</pre>
      </main>
    );
  },
});

export const show = page({
  path: '/notes/:id',
  params: z.object({ id: z.number().int() }),
  title: 'Note',
  styles: ['/app.css'],
  render: async ({ params }) => {
    const note = await Note.getObjectById(params.id);
    if (!note) throw new HttpNotFoundException('There is no such note.');
    return (
      <main>
        <h1>{note.title}</h1>
        <p>{note.body}</p>
        <a href="/">All notes</a>
      </main>
    );
  },
});
