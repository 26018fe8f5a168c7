import { type Children, type JSX, type Scope, Slot } from '../html/index.ts';
import type { ContentPolicy } from '../http/index.ts';
import { checkOptions, KeelsonError } from '../kernel/index.ts';

type Attributes<Tag extends keyof JSX.IntrinsicElements> = Omit<JSX.IntrinsicElements[Tag], 'children'>;

/** What `<Head>` takes. */
export interface HeadProps {
  /** In place of the page's. Of several, the last counts. */
  readonly title?: string;
  /** Such as `{ name: 'description', content }`. Of two with one name or property, the later stays. */
  readonly metas?: readonly Attributes<'meta'>[];
  /** URLs, or the attributes of a `<script>`. A URL alone is loaded as a module. */
  readonly scripts?: readonly (string | Attributes<'script'>)[];
  /** URLs of style sheets, or the attributes of a `<link>`. */
  readonly styles?: readonly (string | Attributes<'link'>)[];
  /** More sources for the content security policy. */
  readonly policy?: ContentPolicy;
  /** Attributes for `<html>`. */
  readonly html?: Attributes<'html'>;
  /** Attributes for `<body>`. */
  readonly body?: Attributes<'body'>;
  /** Raw fields: any other elements for the head. */
  readonly children?: Children;
}

const PROPS = ['title', 'metas', 'scripts', 'styles', 'policy', 'html', 'body', 'children'];

/** What each `<Head>` of a page has said, in their order. */
export const HEADS = new Slot<HeadProps[]>();

const flat = (children: Children): unknown[] => (Array.isArray(children) ? children.flatMap(flat) : [children]);
const isTitle = (child: unknown): child is JSX.Element => (child as JSX.Element | null)?.type === 'title';

/** The document writes its own `<title>`, and a browser would pass over a second. */
function withTitleLifted(props: HeadProps): HeadProps {
  const children = flat(props.children);
  const element = children.findLast(isTitle);
  if (!element) return props;
  const title = flat(element.props.children)
    .filter((part) => typeof part !== 'boolean')
    .join('');
  return { ...props, title, children: children.filter((child) => !isTitle(child)) as Children };
}

/** Adds to the document's head, from anywhere in its body. A script or style sheet is loaded once, however often it is named. */
export function Head(props: HeadProps, scope?: Scope): null {
  checkOptions('<Head>', props, PROPS);
  const heads = HEADS.in(scope);
  if (!heads)
    throw new KeelsonError(
      'declaration_invalid',
      '<Head> works in a page or a document. In response.render(), write a <head>.',
    );
  if (![props.metas, props.scripts, props.styles].every((list = []) => Array.isArray(list)))
    throw new KeelsonError(
      'declaration_invalid',
      "The metas, scripts and styles of <Head> are lists, as in styles={['/app.css']}.",
    );
  heads.push(withTitleLifted(props));
  return null;
}
