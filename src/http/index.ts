export { type Access, type Rules, refusalFor, requireAccess, rulesFor, type UserUnder } from './access.ts';
export { buildUrl, type PathValues } from './build-url.ts';
export { type ContentPolicy, newNonce, pagePolicy } from './content-policy.ts';
export { FORM_FIELDS, requireCsrfToken, sentToken } from './csrf.ts';
export { actAs, currentCaller, currentExchange, currentUser } from './current-caller.ts';
export { withDeadline } from './deadline.ts';
export { describeRules } from './describe-rules.ts';
export type { Exchange } from './exchange.ts';
export { ClientError, type Phrase } from './failures/client-error.ts';
export type { ErrorHandler, Failure } from './failures/error-handlers.ts';
export {
  BlacklistException,
  EndpointError,
  type FieldErrors,
  HttpForbiddenException,
  HttpNotFoundException,
  HttpUnauthorizedException,
  ValidationError,
} from './failures/exceptions.ts';
export { type Problem, problemFor } from './failures/problem.ts';
export { Assets, asset, OWN_FILES, STYLESHEET } from './files/assets.ts';
export { download } from './files/download.ts';
export { loadPublicFiles } from './files/load-public-files.ts';
export { sendFile } from './files/send-file.ts';
export { UPLOAD_FOLDER } from './files/uploads.ts';
export { FormTokens } from './form-tokens.ts';
export { HTML_TYPE, HttpResponse, watchResponse } from './http-response.ts';
export { HttpServer } from './http-server.ts';
export { Authenticator, type Caller, type Identity, SYSTEM, type User, type UserFields } from './identity.ts';
export { type BodyLimits, bodyLimitsFor, OversizeFile, type UploadGate } from './input/body-limits.ts';
export { takingJsonText } from './input/coerce.ts';
export { decimal } from './input/decimal.ts';
export { fieldErrors } from './input/field-errors.ts';
export { gatherInput, queryFor } from './input/gather-input.ts';
export { formatSize, messageForMisfit } from './input/issue-messages.ts';
export { isFormType } from './input/read-body.ts';
export { coresOf, filesIn, isBytes } from './input/schema-fields.ts';
export { checkSchema, FOR_PEOPLE, Validator } from './input/validator.ts';
export { Load } from './load.ts';
export { html, type Markup } from './markup.ts';
export { type Message, Messages } from './messages.ts';
export { type Around, Middleware, middleware, runInside } from './middleware.ts';
export { plainDocument } from './plain-document.ts';
export { checkRateLimit, networkOf, type RateLimit, RateLimiter, tooManyRequests } from './rate-limiter.ts';
export { RedirectException } from './redirect.ts';
export { LANGUAGE_FIELD, RequestLanguage } from './request-language.ts';
export { type RequestMeter, RequestMeters } from './request-meter.ts';
export { takesMethod } from './request-traits.ts';
export { ResponseEmitter } from './response-emitter.ts';
export { checkPath, METHODS, type Method, type Route, type Site, shapeOf } from './route.ts';
export { refuseConflicts, replacedAmong } from './route-conflicts.ts';
