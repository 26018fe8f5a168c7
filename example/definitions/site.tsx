import { define, type ErrorHandler, ErrorReport, Head, inject, L, LogService, listen, middleware } from 'keelson';
import { shop } from '../pages/layout.tsx';

export const accountLayout = define('accounts.layout', () => shop);

const showNotFound: ErrorHandler = (_request, response, { problem }) =>
  shop.render(
    response,
    <>
      <Head title={L('shop.lost')} />
      <h1>{L('shop.lost')}</h1>
      <p>{problem.detail}</p>
    </>,
  );

export const notFound = define('pages.notFound', () => showNotFound);

export const timing = middleware(async ({ response }, next) => {
  const started = performance.now();
  await next();
  response.header('server-timing', `app;dur=${Math.round(performance.now() - started)}`);
});

export const failedOrders = listen(ErrorReport, ({ request, message }) => {
  if (request?.url.startsWith('/api/orders')) inject(LogService).error('orders', 'An order failed', { message });
});
