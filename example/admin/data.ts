import { adminData } from 'keelson';
import { Label } from '../entities/label.ts';
import { Order } from '../entities/order.ts';
import { Product } from '../entities/product.ts';

export const products = adminData(Product, { order: { name: 'asc' }, readOnly: ['updated_at'] });

// Orders come from the checkout, and stay in the books.
export const orders = adminData(Order, {
  label: (order) => `Order ${order.id}`,
  captions: { user_id: 'Customer' },
  columns: ['id', 'product_id', 'quantity', 'unit_price', 'delivery', 'user_id', 'placed_at'],
  readOnly: ['product_id', 'quantity', 'unit_price', 'placed_at'],
  operations: ['update', 'export'],
});

export const labels = adminData(Label);
