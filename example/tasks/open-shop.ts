import { inject, StoredRoutes, task } from 'keelson';
import { Label } from '../entities/label.ts';
import { Product } from '../entities/product.ts';

export const openShop = task({
  run: async () => {
    const [lantern] = await Product.createMany([
      { name: 'Storm lantern', price: '34.50', stock: 12 },
      { name: 'Mooring line', price: '18.00', stock: 40 },
      { name: 'Tide tables', price: '6.95', stock: 3 },
    ]);
    await lantern.attach('labels', [(await Label.upsert({ name: 'brass' }, {})).id]);
    const routes = inject(StoredRoutes);
    await routes.create({ pattern: '/p/(\\d+)', action: 'redirect_permanently', target: '/products/$1' });
    await routes.create({ pattern: '/hilfe(/(.*))?', action: 'dynamic', target: 'help', extra: '$2' });
  },
});
