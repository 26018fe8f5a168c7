import { type Children, ConfigService, Database, HttpNotFoundException, inject, page, z } from 'keelson';
import { Product } from '../entities/product.ts';
import { PriceFormat } from '../services/price-format.ts';

const styles = ['/shop.css'];

function Layout({ children }: { children: Children }) {
  return (
    <>
      <header>
        <a href="/">{inject(ConfigService).get('app.name')}</a>
      </header>
      <main>{children}</main>
    </>
  );
}

function TryIt({ url, json }: { url: string; json: object }) {
  return <pre>{`curl ${url} --json '${JSON.stringify(json)}'`}</pre>;
}

export const home = page({
  path: '/',
  styles,
  render: async ({ request }) => (
    <Layout>
      <h1>Products</h1>
      <ul class="products">
        {(await Product.getObjects({ order: { name: 'asc' }, limit: 100 })).map(({ id, name, price }) => (
          <li key={id}>
            <a href={`/products/${id}`}>{name}</a>
            {inject(PriceFormat).of(price)}
          </li>
        ))}
      </ul>
      <p>Add one through the API:</p>
      <TryIt
        url={`http://${request.headers.host}/api/products/create`}
        json={{ name: 'Brass bell', price: '49.90', stock: 5 }}
      />
    </Layout>
  ),
});

export const product = page({
  path: '/products/:id',
  params: z.object({ id: z.int() }),
  title: 'Product',
  styles,
  render: async ({ params, request }) => {
    const found = await Product.getObjectById(params.id);
    if (!found) throw new HttpNotFoundException('There is no such product.');
    const sql = 'select sum(quantity) as sold from orders where product_id = ?';
    const [sales] = await inject(Database).query<{ sold: number | null }>(sql, [found.id]);
    return (
      <Layout>
        <h1>{found.name}</h1>
        <p>
          {inject(PriceFormat).of(found.price)} · {found.stock} in stock · {sales?.sold ?? 0} sold
        </p>
        <p>
          <small>Last changed {found.updated_at.toUTCString()}</small>
        </p>
        <p>Order one through the API:</p>
        <TryIt url={`http://${request.headers.host}/api/orders/place`} json={{ productId: found.id }} />
      </Layout>
    );
  },
});
