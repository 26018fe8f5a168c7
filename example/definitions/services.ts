import { ConfigService, define, ErrorReport, inject, LogService, listen } from 'keelson';
import { PriceFormat } from '../services/price-format.ts';

export const prices = define(PriceFormat, () => new PriceFormat(inject(ConfigService).get<string>('shop.currency')));

export const failedOrders = listen(ErrorReport, ({ request, message }) => {
  if (request?.url.startsWith('/api/orders')) inject(LogService).error('orders', 'An order failed', { message });
});
