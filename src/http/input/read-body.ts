import type { IncomingMessage } from 'node:http';
import { ClientError } from '../failures/client-error.ts';
import type { Uploads } from '../files/uploads.ts';
import { readChunks, takeArrived, tooLarge } from './body-chunks.ts';
import type { BodyLimits } from './body-limits.ts';
import { decodeInput, parameterOf } from './charset.ts';
import { parseForm } from './form-fields.ts';
import { JSON_TYPE, parseJson } from './json-body.ts';

const FORM_TYPE = /^application\/x-www-form-urlencoded\s*(?:;|$)/i;
const MULTIPART_TYPE = /^multipart\/form-data\s*(?:;|$)/i;

export interface ReadBody {
  /** The texts and files of a form. */
  readonly fields?: Record<string, unknown>;
  /** A JSON body, or an object of those parts of a multipart body that are JSON. */
  readonly json?: unknown;
  /** The bytes, without those of files. */
  readonly size: number;
}

export const isFormType = (type: unknown): boolean => FORM_TYPE.test(String(type)) || MULTIPART_TYPE.test(String(type));

export function requireWithin(body: ReadBody, { bytes, fileSizes }: BodyLimits): ReadBody {
  if (body.size > bytes) throw tooLarge('body', bytes);
  for (const [name, limit] of fileSizes) {
    const isTooLarge = (file: unknown): boolean => file instanceof File && file.size > limit;
    if ([body.fields?.[name]].flat().some(isTooLarge)) throw tooLarge({ file: name }, limit);
  }
  return body;
}

async function readBytes(raw: IncomingMessage, { bytes: limit, seconds }: BodyLimits): Promise<Buffer> {
  if (Number(raw.headers['content-length']) > limit) throw tooLarge('body', limit);
  const arrived = takeArrived(raw, Number(raw.headers['content-length']));
  if (arrived) return arrived;
  const chunks: Buffer[] = [];
  let size = 0;
  await readChunks(raw, seconds, (chunk) => {
    size += chunk.length;
    if (size > limit) throw tooLarge('body', limit);
    chunks.push(chunk);
  });
  return chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks);
}

export async function readBody(
  raw: IncomingMessage,
  limits: BodyLimits,
  uploads: () => Uploads,
): Promise<ReadBody | undefined> {
  const type = raw.headers['content-type'] ?? '';
  if ((raw.headers['content-encoding'] ?? 'identity') !== 'identity') {
    throw new ClientError('unsupported_media_type', ['keelson.request.compressed']);
  }
  // A form whose boxes are all empty has no bytes.
  if (!raw.headers['transfer-encoding'] && !Number(raw.headers['content-length'])) return { fields: {}, size: 0 };
  const isJson = JSON_TYPE.test(type);
  if (!isJson && MULTIPART_TYPE.test(type))
    return (await import('./multipart.ts')).readMultipart(raw, limits, uploads());
  const bytes = await readBytes(raw, limits);
  const size = bytes.length;
  if (size === 0 && !FORM_TYPE.test(type)) return undefined;
  const charset = type.includes(';') ? parameterOf(type, 'charset') : undefined;
  if (isJson) return { json: parseJson(decodeInput(bytes, charset)), size };
  if (!FORM_TYPE.test(type)) {
    throw new ClientError('unsupported_media_type', ['keelson.request.type']);
  }
  const isUtf16 = /^utf-?16/i.test(charset ?? '') || /^(?:fffe|feff)/.test(bytes.toString('hex', 0, 2));
  const text = isUtf16 ? Buffer.from(decodeInput(bytes, charset)).toString('latin1') : bytes.toString('latin1');
  // A line end in a value is escaped, so a bare one at the end comes from the file that the body was kept in.
  const fields = text.replace(/\r?\n$/, '');
  return { fields: parseForm(fields.replace(/^\xef\xbb\xbf/, ''), limits.fields, isUtf16 ? undefined : charset), size };
}
