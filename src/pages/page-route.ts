import { ConfigService } from '../config/index.ts';
import { HTML_HEADERS, HttpNotFoundException, type Route, Validator } from '../http/index.ts';
import { inject } from '../kernel/index.ts';
import type { Page } from './page.ts';

const HEADERS = { ...HTML_HEADERS, 'cache-control': 'private, no-cache' };

/** The route of the page that `file` exports as `name`. */
export async function pageRoute({ options }: Page, file: string, name: string): Promise<Route> {
  const { renderDocument } = await import('./document.ts');
  const { path, title = inject(ConfigService).get('app.name'), styles = [], render } = options;
  const params = options.params && new Validator(options.params);
  const query = options.query && new Validator(options.query);
  return {
    methods: ['GET'],
    path,
    source: `${file} (${name})`,
    errors: 'html',
    async handle({ request, query: given }) {
      const found = await params?.check(params.fromText(request.params));
      if (found?.error) throw new HttpNotFoundException();
      const context = { params: found?.data, query: await query?.parse(query.fromText(given)), request };
      const content = await render(context);
      const body = renderDocument(typeof title === 'function' ? await title(context) : title, styles, content);
      return { status: 200, headers: HEADERS, body };
    },
  };
}
