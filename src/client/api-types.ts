type Plain = string | number | boolean | null | undefined | readonly Plain[] | { readonly [key: string]: Plain };

/** A value as it arrives in JSON. */
type Received<T> = [T] extends [Plain]
  ? T
  : T extends Date | bigint | Uint8Array
    ? string
    : T extends Blob
      ? File
      : T extends object
        ? { [Key in keyof T]: Received<T[Key]> }
        : T;

/** A value as it can be given. What has been received can be sent back. */
type Sendable<T> = Plain extends T | undefined | readonly Plain[]
  ? T
  : T extends Date | bigint | Uint8Array
    ? T | string
    : T extends Blob
      ? Blob
      : T extends readonly (infer Item)[]
        ? readonly Sendable<Item>[]
        : T extends object
          ? { [Key in keyof T]: Sendable<T[Key]> }
          : T;

type ContractsOf<Export> = Export extends { readonly contract?: infer Contract } ? NonNullable<Contract> : never;

type Placed<Contract, Usual extends string> = Contract extends {
  methods: infer Method;
  path: infer Path;
  suffix: infer Suffix extends string;
  input: infer Input;
  output: infer Output;
  code: infer Code;
}
  ? Method extends string
    ? {
        method: Method;
        path: `${Path extends string ? Path : Usual}${Suffix}`;
        input: Input;
        output: Output;
        code: Code;
      }
    : never
  : never;

/** Every route of these files of `api/`, as a union. */
export type RoutesOf<Files> = {
  [Name in keyof Files & string]: {
    [Export in keyof Files[Name] & string]: Placed<
      ContractsOf<Files[Name][Export]>,
      Export extends 'default' ? `/api/${Name}` : `/api/${Name}/${Export}`
    >;
  }[keyof Files[Name] & string];
}[keyof Files & string];

/** The body of a failed answer. */
export interface ClientProblem<Code = string> {
  /** The HTTP status. */
  readonly status: number;
  /** `unexpected_answer` is the client's own, for an answer that is not the API's, such as a proxy's error page. */
  readonly code: Code | 'unexpected_answer';
  /** The status's name. */
  readonly title: string;
  /** A message for people, in the request's language. */
  readonly detail: string;
  /** Messages by the dotted path of a field. */
  readonly errors?: Readonly<Record<string, readonly string[] | undefined>>;
  /** Finds the request in the server's log. */
  readonly requestId?: string;
}

/** The outcome of a request. Test `ok`, or `error`. */
export type ClientResult<Data, Code = string> =
  | { readonly ok: true; readonly data: Data; readonly error?: undefined; readonly response: Response }
  | { readonly ok: false; readonly data?: undefined; readonly error: ClientProblem<Code>; readonly response: Response };

type NamesIn<Path> = Path extends `${string}/:${infer Rest}`
  ? Rest extends `${infer Name}/${infer More}`
    ? Name | NamesIn<`/${More}`>
    : Rest
  : never;

/** A path's parameter needs a value even where the input does not name it. */
type WithPath<Input, Missing extends string> = [Missing] extends [never]
  ? Input
  : Record<Missing, string | number> & ([Input] extends [undefined] ? unknown : Input);

export type InputOf<Route> = Route extends { input: infer Input; path: infer Path }
  ? WithPath<Sendable<Input>, Exclude<NamesIn<Path>, keyof Input> & string>
  : never;
export type ResultOf<Route> = Route extends { output: infer Output; code: infer Code }
  ? ClientResult<Received<Output>, Code>
  : never;
