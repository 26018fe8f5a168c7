export { type Children, Page, type PageContext, type PageOptions, page } from './page.ts';
export { pageRoute } from './page-route.ts';
