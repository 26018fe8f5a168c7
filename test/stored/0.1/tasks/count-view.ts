import { task } from 'keelson';
import { Note } from '../entities/note.ts';

export const countView = task({
  schedule: '0 3 * * *',
  run: async () => {
    for (const note of await Note.getObjects()) await note.increaseField('views');
  },
});
