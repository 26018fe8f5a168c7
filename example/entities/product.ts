import { Database, entity, inject, StorageService } from 'keelson';
import { Label } from './label.ts';

export class Product extends entity('products') {
  relations() {
    return { labels: this.manyToMany(Label, { through: 'product_labels', from: 'product_id', to: 'label_id' }) };
  }

  photoKey(): string {
    return `photos/${this.id}.jpg`;
  }

  afterDelete() {
    return inject(Database).afterCommit(() => inject(StorageService).delete(this.photoKey()));
  }
}
