import { checkOptions, KeelsonError } from '../kernel/index.ts';
import { checkRight } from './screen.ts';

/** What `adminDoc()` takes: a `file` or `markdown`. */
export interface AdminDocOptions {
  /** A Markdown file, by its path in the app or as `new URL('./orders.md', import.meta.url)`. */
  readonly file?: string | URL;
  /** The text itself. */
  readonly markdown?: string;
  /** By default its first heading. */
  readonly title?: string;
  /** The heading that it is listed under, by default the app's name. */
  readonly section?: string;
  /** What a reader needs besides `admin.docs`. */
  readonly right?: string;
}

/** A page of the dashboard's documentation. Make it with `adminDoc()`. */
export class AdminDoc {
  /** @internal */
  readonly options: AdminDocOptions;

  /** @internal */
  constructor(options: AdminDocOptions) {
    checkOptions('adminDoc()', options, ['file', 'markdown', 'title', 'section', 'right']);
    const { file, markdown, right } = options;
    if ((typeof file === 'string' || file instanceof URL) === (typeof markdown === 'string'))
      throw new KeelsonError('declaration_invalid', 'adminDoc() needs either a file or markdown.');
    if (right !== undefined) checkRight('adminDoc()', right);
    this.options = options;
  }
}

/** Declares a page of documentation. Export it from a file in `admin/`. */
export function adminDoc(options: AdminDocOptions): AdminDoc {
  return new AdminDoc(options);
}
