import { type Answer, checkPath, type Incoming, type Route, readJsonBody, type Validator } from '../http/index.ts';
import { isPlainObject, toJson } from '../kernel/index.ts';
import { dispatch } from './dispatch.ts';
import type { Endpoint } from './endpoint.ts';

const JSON_HEADERS = { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' };
const NO_CONTENT: Answer = { status: 204, headers: { 'cache-control': 'no-store' } };

/** The query, the body and the path as one value. Of two fields with one name, the later of these wins. */
function gatherInput(validator: Validator, incoming: Incoming): unknown {
  const { query, request } = incoming;
  const json = readJsonBody(incoming);
  if (json === undefined) return validator.fromText({ ...query, ...request.params });
  const body = validator.fromJson(json);
  if (!isPlainObject(body) || (!request.url.includes('?') && Object.keys(request.params).length === 0)) return body;
  return { ...validator.fromText(query), ...body, ...validator.fromText(request.params) };
}

/** The route of the endpoint that `file` exports as `name`. */
export function endpointRoute({ methods, path, operation }: Endpoint, file: string, name: string): Route {
  const source = `${file} (${name})`;
  const url = path ?? `/${file.replace(/\.\w+$/, '')}${name === 'default' ? '' : `/${name}`}`;
  checkPath(source, url);
  return {
    methods,
    path: url,
    source,
    errors: 'json',
    async handle(incoming) {
      const output = await dispatch(operation, operation.input && gatherInput(operation.input, incoming));
      return output === undefined ? NO_CONTENT : { status: 200, headers: JSON_HEADERS, body: toJson(output) };
    },
  };
}
