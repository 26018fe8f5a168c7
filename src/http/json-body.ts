import { KeelsonError, messageOf, requirePackage } from '../kernel/index.ts';
import type { Incoming } from './route.ts';

const secureJson: { parse(text: string): unknown } = requirePackage('secure-json-parse');

const DEEPEST = 64;
const JSON_TYPE = /^application\/(?:[\w.-]+\+)?json\s*(?:;|$)/i;
const UTF8 = new TextDecoder('utf-8', { fatal: true });

function decoderFor(contentType: string): typeof UTF8 {
  const charset = /;\s*charset="?([\w-]+)/i.exec(contentType)?.[1];
  try {
    return charset === undefined || charset.toLowerCase() === 'utf-8'
      ? UTF8
      : new TextDecoder(charset, { fatal: true });
  } catch {
    throw new KeelsonError('unsupported_media_type', 'The charset of the body is not known. Send UTF-8.');
  }
}

function nestsTooDeep(text: string): boolean {
  for (let at = 0, depth = 0, inString = false; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString) at += character === '\\' ? 1 : 0;
    else if (character === ']' || character === '}') depth--;
    else if ((character === '[' || character === '{') && ++depth > DEEPEST) return true;
  }
  return false;
}

/** The request's JSON, or undefined when it has no body. */
export function readJsonBody({ request, body }: Incoming): unknown {
  if (!body?.length) return undefined;
  const contentType = String(request.headers['content-type'] ?? '');
  if (!JSON_TYPE.test(contentType) || (request.headers['content-encoding'] ?? 'identity') !== 'identity') {
    throw new KeelsonError(
      'unsupported_media_type',
      'Send the body uncompressed, with Content-Type: application/json.',
    );
  }
  const decoder = decoderFor(contentType);
  try {
    const text = decoder.decode(body);
    if (nestsTooDeep(text)) throw new Error(`it nests deeper than ${DEEPEST} levels`);
    return secureJson.parse(text);
  } catch (cause) {
    throw new KeelsonError('malformed_body', `The body cannot be read as JSON: ${messageOf(cause)}`);
  }
}
