import type { z } from 'zod';
import {
  checkRateLimit,
  checkSchema,
  type HttpResponse,
  type Message,
  type PathValues,
  type RateLimit,
} from '../../http/index.ts';
import { checkOptions, isPlainObject, KeelsonError } from '../../kernel/index.ts';

/** What a form's `submit` is given, besides what its page's `render` is. */
export interface Submission<Input> {
  /** The fields as the form's `input` has checked them. */
  readonly input: Input;
  /** Adds a message for the next page. After one of the type `error`, the form is shown again as it was filled in. */
  readonly addMessage: (type: Message['type'], text: string, extra?: string) => void;
  /** A response that leads to a path such as `/notes/{id}`, with each value escaped. */
  readonly redirect: (template: string, values?: PathValues) => HttpResponse;
}

/** What a form sends, and what is done with it. */
export interface FormOptions<Input = z.ZodType, Context = object> {
  /** Only what this declares reaches `submit`. */
  readonly input?: Input;
  /** Unless it returns a response, the browser is led back to the page. A `ValidationError` shows the form again. */
  readonly submit: (
    context: Context & Submission<NoInfer<Input extends z.ZodType ? z.output<Input> : undefined>>,
  ) => unknown;
  /** How often one client may send it. By default there is no limit. */
  readonly rateLimit?: RateLimit;
}

/** A page's forms by name, checked. That of the option `form` has the empty name. */
export function declaredForms<Options extends FormOptions<z.ZodType, never>>(
  form: Options | undefined,
  forms: Readonly<Record<string, Options>> = {},
): Map<string, FormOptions> {
  if (!isPlainObject(forms) || !Object.keys(forms).every((name) => /^[\w-]+$/.test(name)))
    throw new KeelsonError(
      'declaration_invalid',
      'The forms of page() go by names of letters and digits: forms: { rename: { input, submit } }.',
    );
  const all = new Map([...(form === undefined ? [] : [['', form] as const]), ...Object.entries<Options>(forms)]);
  for (const [name, options] of all) {
    const owner = name ? `the form "${name}"` : 'the form';
    checkOptions(owner, options, ['input', 'submit', 'rateLimit']);
    checkSchema(owner, 'input', options.input);
    if (typeof options.submit !== 'function')
      throw new KeelsonError('declaration_invalid', `page() needs a submit function for ${owner}.`);
    if (options.rateLimit !== undefined) checkRateLimit(owner, options.rateLimit);
  }
  return all as unknown as Map<string, FormOptions>;
}
