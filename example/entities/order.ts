import { CacheService, Decimal, entity, inject } from 'keelson';
import { Product } from './product.ts';

export class Order extends entity('orders', { hidden: ['email', 'remark'] }) {
  relations() {
    return { product: this.belongsTo(Product, 'product_id') };
  }

  total(): string {
    return new Decimal(this.unit_price).times(this.quantity).plus(this.donation).toFixed(2);
  }

  afterCreate() {
    return inject(CacheService).deleteTag('sales');
  }
}
