import { decimal, Field, Form, inject, L, page, StorageService, ValidationError, z } from 'keelson';
import { photoFile, setPhoto } from '../api/products.ts';
import { Product } from '../entities/product.ts';
import { Checkout } from '../services/checkout.ts';
import { formatPrice } from '../services/price.ts';
import { Sales } from '../services/sales.ts';
import { isStaff } from '../services/staff.ts';
import { shop } from './layout.tsx';

export default page({
  path: '/products/:id',
  document: shop,
  params: z.object({ id: z.int() }),
  load: ({ params }) => Product.requireObjectById(params.id),
  title: ({ data }) => data.name,
  form: {
    input: z.object({
      quantity: z.int().min(1).max(1000).default(1),
      email: z.email().max(254),
      delivery: z.enum(['post', 'berth']),
      wanted_by: z.iso.date().optional(),
      donation: decimal(6, 2).min(0).optional(),
      remark: z.string().max(500).optional(),
      terms: z.literal(true),
    }),
    rateLimit: { requests: 60, per: 60 },
    submit: async ({ input: { quantity, terms: _, ...wishes }, data, user, addMessage }) => {
      const order = await inject(Checkout).place(data.id, quantity, { ...wishes, user_id: user?.id });
      if (!order) throw new ValidationError({ quantity: L('order.tooFew') });
      const total = formatPrice(order.total());
      addMessage('success', L('order.placed'), L('order.summary', { count: quantity, total }));
    },
  },
  forms: {
    // The endpoint checks who is calling, as it does over HTTP.
    photo: {
      input: z.object({ photo: photoFile }),
      submit: ({ input, params }) => setPhoto.call({ ...params, ...input }),
    },
  },
  render: async ({ data: product, user }) => (
    <>
      <h1>{product.name}</h1>
      {(await inject(StorageService).stat(product.photoKey())) && (
        <img src={`/api/products/${product.id}/photo`} alt={product.name} />
      )}
      <p class="lead">
        <span class="price">{formatPrice(product.price)}</span>{' '}
        {L('product.stock', { stock: product.stock, sold: await inject(Sales).sold(product.id) })}
      </p>
      <section class="card">
        <h2>{L('order.title')}</h2>
        <Form values={{ email: user?.email }}>
          <div class="pair">
            <Field name="quantity" label={L('order.quantity')} />
            <Field name="email" label={L('order.email')} autocomplete="email" />
          </div>
          <Field
            name="delivery"
            type="radio"
            label={L('order.delivery')}
            options={{ post: L('order.post'), berth: L('order.berth') }}
          />
          <div class="pair">
            <Field name="wanted_by" label={L('order.wantedBy')} />
            <Field name="donation" label={L('order.donation')} hint={L('order.donationHint')} />
          </div>
          <Field name="remark" type="textarea" label={L('order.remark')} />
          <Field name="terms" label={L('order.terms')} />
          <button type="submit">{L('order.send')}</button>
        </Form>
      </section>
      {isStaff(user) && (
        <Form name="photo" class="card">
          <Field name="photo" label={L('product.photo')} />
          <button type="submit">{L('product.upload')}</button>
        </Form>
      )}
      <p>
        <small>{L('product.changed', { day: product.updated_at })}</small>
      </p>
    </>
  ),
});
