import { task } from 'keelson';
import { Product } from '../entities/product.ts';

export const stockShelves = task({
  run: async () => {
    await Product.create({ name: 'Storm lantern', price: '34.50', stock: 12 });
    await Product.create({ name: 'Mooring line', price: '18.00', stock: 40 });
    await Product.create({ name: 'Tide tables', price: '6.95', stock: 3 });
  },
});
