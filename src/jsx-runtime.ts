import { jsx as preactJsx } from 'preact/jsx-runtime';
import { KeelsonError } from './kernel/index.ts';

export { Fragment, type JSX } from 'preact/jsx-runtime';

const AsyncFunction = (async () => {}).constructor;

/** What JSX compiles to. It is Preact's, but refuses an async component, which would render as nothing. */
export const jsx = ((type: unknown, props: never, key?: string) => {
  if (typeof type === 'function' && type instanceof AsyncFunction) {
    const message = `The component ${type.name} is async. Await its data in the page's render, and pass it as a prop.`;
    throw new KeelsonError('declaration_invalid', message);
  }
  return preactJsx(type as string, props, key);
}) as typeof preactJsx;

export { jsx as jsxs, jsx as jsxDEV };
