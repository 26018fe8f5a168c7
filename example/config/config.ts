import { config, env } from 'keelson';

export default config({
  app: { name: 'The Chandlery' },
  accounts: { registration: 'open' },
  // Customers keep their boat's papers here.
  modules: { files: true },
  files: { quota: 50_000_000 },
  error_handlers: { 404: 'pages.notFound' },
  logging: { channels: { orders: { type: 'file', path: 'storage/logs/orders.log', level: 'info' } } },
  shop: { currency: env('SHOP_CURRENCY', 'EUR') },
});
