import { inject, L, page, z } from 'keelson';
import { Product } from '../entities/product.ts';
import { formatPrice } from '../services/price.ts';
import { Sales } from '../services/sales.ts';
import { shop } from './layout.tsx';

export default page({
  path: '/',
  document: shop,
  query: z.object({ q: z.string().max(100).default(''), page: z.int().min(1).max(10_000).default(1) }),
  render: async ({ query: { q, page } }) => {
    const bestseller = await inject(Sales).bestseller();
    const { items, pages } = await Product.paginate({
      filter: { name: { contains: q, ignoreCase: true } },
      order: { name: 'asc' },
      with: { labels: true },
      page,
    });
    return (
      <>
        <h1>{L('shop.products')}</h1>
        <p class="lead">{bestseller ? L('shop.bestseller', bestseller) : L('shop.description')}</p>
        <form class="search">
          <input type="search" name="q" value={q} aria-label={L('shop.search')} />
          <button type="submit" class="secondary">
            {L('shop.search')}
          </button>
        </form>
        <ul class="products">
          {items.map(({ id, name, price, labels }) => (
            <li class="card">
              <a href={`/products/${id}`}>{name}</a>
              <small>{labels.map((label) => label.name).join(', ')}</small>
              <span class="price">{formatPrice(price)}</span>
            </li>
          ))}
        </ul>
        {items.length === 0 && <p>{L('shop.nothing')}</p>}
        {page < pages && <a href={`/?${new URLSearchParams({ q, page: `${page + 1}` })}`}>{L('shop.next')}</a>}
        <h2>{L('shop.office')}</h2>
        <p>{L('shop.officeHint')}</p>
        <pre>node bin/keelson.js --root example user:create you@example.com --group administrator</pre>
      </>
    );
  },
});
