import { endpoint, inject, z } from 'keelson';
import { Checkout } from '../services/checkout.ts';

export const place = endpoint({
  methods: ['POST'],
  description: 'Orders a product, if there is enough of it.',
  input: z.object({ productId: z.int(), quantity: z.int().min(1).max(1000).default(1) }),
  output: z.object({ id: z.number(), unit_price: z.string(), placed_at: z.date() }),
  handle: ({ input }) => inject(Checkout).place(input.productId, input.quantity),
});
