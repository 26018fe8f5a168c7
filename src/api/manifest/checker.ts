import { z } from 'zod';
import { takingJsonText } from '../../http/index.ts';
import { anyValue } from '../named-types.ts';

function requireLengths(usage: string, ...lengths: unknown[]): void {
  if (!lengths.every((length, index) => Number.isInteger(length) && Number(length) >= Number(lengths[index - 1] ?? 0)))
    throw new Error(`Write it as ${usage}.`);
}

/** The types of `config/modules.json`, one method each. Extend and define the class to add your own. */
export class Checker {
  /** Any value, as it was sent. */
  any(): z.ZodType {
    return anyValue();
  }

  /** A whole number from 0 to 2³¹ − 1. */
  id(): z.ZodType {
    return z.int32().min(0);
  }

  /** A whole number. */
  int(): z.ZodType {
    return z.int();
  }

  /** Any finite number. */
  float(): z.ZodType {
    return z.number();
  }

  /** Any text, the empty one too. */
  text(): z.ZodType {
    return z.string();
  }

  /** The same as `text`. */
  string(): z.ZodType {
    return this.text();
  }

  /** Exactly so many hexadecimal digits. */
  digest(length: number): z.ZodType {
    requireLengths('digest(64)', length);
    return z
      .string()
      .length(length)
      .regex(/^[\da-fA-F]*$/, 'keelson.valid.hex');
  }

  /** An email address. */
  mail(): z.ZodType {
    return z.email().max(254);
  }

  /** True or false; as text also `1`, `on` or `yes`, and their opposites. */
  bool(): z.ZodType {
    return z.boolean();
  }

  /** The same as `bool`. */
  boolean(): z.ZodType {
    return this.bool();
  }

  /** Text whose length is from `min` to `max`. */
  varchar(min: number, max: number): z.ZodType {
    requireLengths('varchar(3,30), the smaller number first', min, max);
    return z.string().min(min).max(max);
  }

  /** A list, written `array` or `array<type>`. It may be sent as JSON text. */
  array(item: z.ZodType = z.unknown()): z.ZodType {
    if (!(item instanceof z.ZodType)) throw new Error('Write it as array<int>.');
    return takingJsonText(z.array(item));
  }

  /** An upload, which arrives as a `File`. */
  FILE(): z.ZodType {
    return z.file();
  }
}
