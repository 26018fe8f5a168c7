import { config, env } from 'keelson';

export default config({
  app: { name: 'The Chandlery' },
  shop: { currency: env('SHOP_CURRENCY', 'USD') },
  logging: {
    channels: { orders: { type: 'file', path: 'storage/logs/orders.log', level: 'info' } },
  },
});
