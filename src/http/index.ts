export {
  type FieldErrors,
  HttpForbiddenException,
  HttpNotFoundException,
  HttpUnauthorizedException,
  ValidationError,
} from './exceptions.ts';
export { HttpServer } from './http-server.ts';
export { readJsonBody } from './json-body.ts';
export type { Problem } from './problem.ts';
export { type Answer, checkPath, type Incoming, METHODS, type Method, type Route } from './route.ts';
export { HTML_HEADERS } from './security-headers.ts';
export { checkSchema, fieldErrors, Validator } from './validator.ts';
