import type { RequestInfo } from '../kernel/index.ts';

/** Whether the method is one that changes nothing. */
export const onlyReads = (method: string): boolean => method === 'GET' || method === 'HEAD';

/** Whether a route with these methods takes a request's. `HEAD` comes with `GET`. */
export const takesMethod = (methods: readonly string[], method: string): boolean =>
  methods.includes(method) || (method === 'HEAD' && methods.includes('GET'));

/** As a browser does when it navigates. */
export const asksForHtml = ({ headers }: RequestInfo): boolean => String(headers.accept).includes('text/html');

export const isUnderApi = ({ url }: RequestInfo): boolean => /^\/api(?:[/?]|$)/.test(url);
