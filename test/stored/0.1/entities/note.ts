import { Account, entity } from 'keelson';

export class Note extends entity('notes', { baseFields: ['title', 'author_id', 'views'] }) {
  relations() {
    return { author: this.belongsTo(Account, 'author_id') };
  }
}
