import { formatDate, L, page } from 'keelson';
import { Order } from '../entities/order.ts';
import { shop } from './layout.tsx';

export default page({
  path: '/orders',
  document: shop,
  access: { login: true },
  title: 'order.yours',
  load: ({ user }) =>
    Order.getObjects({ filter: { user_id: user.id }, order: { id: 'desc' }, limit: 100, with: { product: true } }),
  render: ({ data: orders }) => (
    <>
      <h1>{L('order.yours')}</h1>
      {orders.length === 0 && <p>{L('order.none')}</p>}
      <ul>
        {orders.map(({ placed_at, quantity, product }) => (
          <li>
            {formatDate(placed_at)}: {quantity} × {product.name}
          </li>
        ))}
      </ul>
    </>
  ),
});
