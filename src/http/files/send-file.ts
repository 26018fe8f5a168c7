import type { RequestInfo } from '../../kernel/index.ts';
import { LazyFile } from '../../storage/index.ts';
import { ClientError } from '../failures/client-error.ts';
import type { HttpResponse } from '../http-response.ts';
import { onlyReads } from '../request-traits.ts';
import { contentDisposition } from './content-disposition.ts';

/** The start and the end, without its last byte, of a single range. Several, or one that makes no sense, mean the whole file. */
function rangeOf(header: unknown, size: number): [start: number, end: number] | undefined {
  const [, first = '', last = ''] = /^bytes=\s*(\d*)-(\d*)\s*$/i.exec(String(header)) ?? [];
  if (first === '') return last === '' ? undefined : [Math.max(0, size - Number(last)), size];
  if (last !== '' && Number(last) < Number(first)) return undefined;
  return [Number(first), last === '' ? size : Math.min(size, Number(last) + 1)];
}

/** Answers with a file, or with the part of it that the request asks for. */
export function sendFile(
  { request, response }: { request: RequestInfo; response: HttpResponse },
  file: File,
): HttpResponse {
  const { method, headers } = request;
  const { size, name, lastModified } = file;
  const lazy = file instanceof LazyFile ? file : undefined;
  const type = file.type || 'application/octet-stream';
  // A file that was made for this request is new each time, so a part of it cannot continue an earlier one.
  const tag = `"${size.toString(16)}-${lazy?.version?.replace(/[^\w-]/g, '_') ?? lastModified.toString(16)}"`;
  const usual = {
    'content-type': /^text\/[^;]*$/.test(type) ? `${type}; charset=utf-8` : type,
    'content-disposition': contentDisposition(lazy?.inline ? 'inline' : 'attachment', name),
    'cache-control': 'private, no-cache',
    'accept-ranges': 'bytes',
    'last-modified': new Date(lastModified).toUTCString(),
    etag: tag,
    // A browser's viewers do not start in a sandbox.
    ...(/^(?:application\/pdf$|audio\/|video\/)/.test(type) && {
      'content-security-policy': "default-src 'none'; media-src 'self'; frame-ancestors 'none'",
    }),
  };
  response.with({ ...usual, ...response.headers });
  const isPlainRead = onlyReads(method) && response.status === 200;
  if (isPlainRead && String(headers['if-none-match']).includes(tag)) return Object.assign(response, { status: 304 });
  const isUnchanged = [undefined, tag, usual['last-modified']].includes(headers['if-range'] as string | undefined);
  const range = isPlainRead && isUnchanged ? rangeOf(headers.range, size) : undefined;
  const [start, end] = range ?? [0, size];
  if (range && start >= end) {
    response.header('content-range', `bytes */${size}`);
    throw new ClientError('range_not_satisfiable', ['keelson.errors.range']);
  }
  if (range) response.header('content-range', `bytes ${start}-${end - 1}/${size}`).status = 206;
  return response.with(
    { 'content-length': String(end - start) },
    lazy?.read(start, end) ?? file.slice(start, end).stream(),
  );
}
