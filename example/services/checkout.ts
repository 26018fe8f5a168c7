import { Database, type InputOf, inject, LogService, MailService, QueueService, verify } from 'keelson';
import { Order } from '../entities/order.ts';
import { Product } from '../entities/product.ts';
import { checkStock } from '../jobs/check-stock.ts';
import { receiptFor } from '../mail/receipt.tsx';

type Wishes = Omit<InputOf<'orders'>, 'product_id' | 'quantity' | 'unit_price'>;

export class Checkout {
  constructor(
    private readonly database = inject(Database),
    private readonly log = inject(LogService),
    private readonly mail = inject(MailService),
    private readonly queues = inject(QueueService),
  ) {}

  /** Takes the goods out of stock, records the order and queues its mail, or does none of it. Null when there are too few. */
  async place(productId: number, quantity: number, wishes: Wishes): Promise<Order | null> {
    verify(quantity > 0, 'An order must not add to the stock.');
    const order = await this.database.transaction(async () => {
      const product = await Product.requireObjectById(productId, { lock: 'update' });
      if (product.stock < quantity) return null;
      await product.decreaseField('stock', quantity);
      const placed = await Order.create({ ...wishes, product_id: product.id, quantity, unit_price: product.price });
      if (wishes.email) await this.mail.send(receiptFor(placed, product, wishes.email));
      await this.queues.dispatch(checkStock({ productId }), { unique: String(productId) });
      return placed;
    });
    if (order) this.log.info('orders', 'Order placed', { order: order.id, productId, quantity });
    return order;
  }
}
