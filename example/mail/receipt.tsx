import { L, type Mail } from 'keelson';
import type { Order } from '../entities/order.ts';
import type { Product } from '../entities/product.ts';
import { formatPrice } from '../services/price.ts';

/** In the language in which the order was placed. */
export function receiptFor(order: Order, product: Product, to: string): Mail {
  const total = formatPrice(order.total());
  return {
    to,
    subject: L('mail.receipt', { id: order.id }),
    body: (
      <>
        <h1>{L('order.placed')}</h1>
        <p>
          <strong>{product.name}</strong>: {L('order.summary', { count: order.quantity, total })}
        </p>
      </>
    ),
  };
}
