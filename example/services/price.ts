import { ConfigService, formatNumber, inject } from 'keelson';

/** In the language of the request. */
export const formatPrice = (price: string): string =>
  formatNumber(price, { style: 'currency', currency: inject(ConfigService).get('shop.currency', 'EUR') });
