import { Field, Form, L, page, z } from 'keelson';
import { noteInput } from '../api/notes.ts';
import { Note } from '../entities/note.ts';
import { site } from './layout.tsx';

export const list = page({
  path: '/',
  document: site,
  title: 'notes.title',
  form: {
    input: noteInput,
    submit: async ({ input, addMessage, redirect }) => {
      const { id } = await Note.create(input);
      addMessage('success', L('notes.saved'));
      return redirect('/notes/{id}', { id });
    },
  },
  render: async () => {
    const notes = await Note.getObjects({ order: { id: 'desc' }, limit: 50 });
    return (
      <>
        <h1>{L('notes.title')}</h1>
        <p>{L('notes.count', { count: await Note.countObjects() })}</p>
        <ul>
          {notes.map((note) => (
            <li>
              <a href={`/notes/${note.id}`}>{note.title}</a>
            </li>
          ))}
        </ul>
        <h2>{L('notes.new')}</h2>
        <Form class="card">
          <Field name="title" label={L('notes.heading')} />
          <Field name="body" label={L('notes.body')} type="textarea" />
          <button type="submit">{L('notes.save')}</button>
        </Form>
      </>
    );
  },
});

export const show = page({
  path: '/notes/:id',
  document: site,
  params: z.object({ id: z.number().int() }),
  load: ({ params }) => Note.requireObjectById(params.id),
  title: ({ data }) => data.title,
  render: ({ data }) => (
    <>
      <h1>{data.title}</h1>
      <p class="note">{data.body}</p>
      <a href="/">{L('notes.all')}</a>
    </>
  ),
});
