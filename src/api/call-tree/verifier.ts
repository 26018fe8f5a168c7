import { z } from 'zod';
import { takingJsonText } from '../../http/index.ts';
import { anyValue } from '../named-types.ts';

/** What the column `verify` of a call tree can name, one method each. Extend the class to add your own. */
export class Verifier {
  /** Any value, as it was sent. */
  ALL(): z.ZodType {
    return anyValue();
  }

  /** A whole number above 0. */
  UINT(): z.ZodType {
    return z.int().min(1);
  }

  /** A whole number from 0. */
  UINT0(): z.ZodType {
    return z.int().min(0);
  }

  /** A whole number. */
  INT(): z.ZodType {
    return z.int();
  }

  /** Any finite number. */
  FLOAT(): z.ZodType {
    return z.number();
  }

  /** True or false; as text also `1`, `on` or `yes`, and their opposites. */
  BOOL(): z.ZodType {
    return z.boolean();
  }

  /** Any text, the empty one too. */
  STRING(): z.ZodType {
    return z.string();
  }

  /** A day or an instant in ISO 8601, which arrives as a `Date`. */
  DATE(): z.ZodType {
    return z.date();
  }

  /** Seconds since 1970. */
  TIMEUNIX(): z.ZodType {
    return z.int().min(0);
  }

  /** An object or a list, which arrives parsed. */
  JSON(): z.ZodType {
    const error = 'keelson.valid.json';
    return takingJsonText(z.union([z.array(z.unknown()), z.record(z.string(), z.unknown())], { error }));
  }

  /** A list, which may be sent as JSON text. */
  ARY(): z.ZodType {
    return takingJsonText(z.array(z.unknown()));
  }

  /** Such as `de`, `deDE`, `de_DE` or `de-DE`. */
  LANG(): z.ZodType {
    return z.string().regex(/^[a-z]{2,3}(?:[-_]?[A-Z]{2})?$/, 'keelson.valid.language');
  }

  /** An email address. */
  EMAIL(): z.ZodType {
    return z.email().max(254);
  }

  /** The name of a format for results. */
  RESULT(): z.ZodType {
    return z.enum(['json', 'msgpack']);
  }
}
