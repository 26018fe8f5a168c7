import type { IncomingMessage } from 'node:http';
import send from '@fastify/send';
import { KeelsonError } from '../kernel/index.ts';
import type { Answer } from './route.ts';

/** The file under `root` that a request asks for, if there is one. Hidden files are not served, except in `.well-known`. */
export async function findPublicFile(
  root: string,
  request: IncomingMessage,
  path: string,
): Promise<Answer | undefined> {
  const isWellKnown = /^\/\.well-known(?:\/\w[\w.-]*)+$/.test(path);
  const result = await send(request, path, { root, dotfiles: isWellKnown ? 'allow' : 'ignore' });
  if (result.type === 'file') return { status: result.statusCode, headers: result.headers, body: result.stream };
  if (result.statusCode === 412) throw new KeelsonError('precondition_failed', 'The file has changed.');
  if (result.statusCode === 416) throw new KeelsonError('range_not_satisfiable', 'The range is outside the file.');
  if (result.type === 'error' && result.statusCode >= 500) throw result.metadata.error;
  return undefined;
}
