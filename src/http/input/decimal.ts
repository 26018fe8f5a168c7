import Big from 'big.js';
import { z } from 'zod';
import { fitValue } from '../../database/index.ts';
import { L } from '../../i18n/index.ts';
import { KeelsonError } from '../../kernel/index.ts';
import { messageForMisfit } from './issue-messages.ts';

/** A constructor of its own, whose settings no app can change. */
const Bound = Big();

type Side = 'min' | 'max';
type Message<Of extends Side = Side> = Parameters<z.ZodString[Of]>[1];

/** Text whose limits are those of a number, where a string's would count its characters. */
interface DecimalSchema extends z.ZodString {
  /** The lowest value that passes. Give it as text if a number would round it. */
  min(value: number | string, message?: Message<'min'>): this;
  /** The highest value that passes. */
  max(value: number | string, message?: Message<'max'>): this;
}

function limit(side: Side, value: number | string, message: Message): z.core.$ZodCheck<string> {
  if (!/^-?\d+(?:\.\d+)?(?:e[-+]\d+)?$/.test(String(value)))
    throw new KeelsonError('declaration_invalid', `The ${side} of a decimal is a number, such as 0 or '99.90'.`);
  const bound = new Bound(value);
  const check = new z.core.$ZodCheck({
    ...z.core.util.normalizeParams(message),
    check: 'custom',
  }) as z.core.$ZodCheck<string>;
  const fault =
    side === 'min'
      ? ({ code: 'too_small', minimum: Number(value) } as const)
      : ({ code: 'too_big', maximum: Number(value) } as const);
  check._zod.check = ({ value: input, issues }) => {
    if (side === 'min' ? bound.gt(input) : bound.lt(input))
      issues.push({ ...fault, origin: 'number', inclusive: true, input, inst: check, continue: true });
  };
  return check;
}

// Zod makes each refined schema with the constructor of the one before, so the limits outlive a `refine`.
const DecimalText = z.core.$constructor<DecimalSchema>('KeelsonDecimal', (schema, definition) => {
  z.ZodString.init(schema, definition);
  for (const side of ['min', 'max'] as const)
    schema[side] = (value: number | string, message?: Message) => schema.check(limit(side, value, message));
});

/** A schema for the exact text of a `decimal(precision, scale)` column, such as `'19.90'`. A form takes it as people type numbers. */
export function decimal(precision: number, scale: number): DecimalSchema {
  if (!Number.isInteger(precision) || !Number.isInteger(scale) || scale < 0 || precision < Math.max(1, scale))
    throw new KeelsonError('declaration_invalid', 'Write it as decimal(10, 2): all digits, and those after the point.');
  const column = { type: 'decimal', size: precision, scale } as const;
  return new DecimalText({ type: 'string' })
    .superRefine((value, context) => {
      const fit = /^-?\d+(?:\.\d+)?$/.test(value) ? fitValue(column, value) : undefined;
      if (fit && !('problem' in fit)) return;
      const message = fit?.limit ? messageForMisfit(fit) : L('keelson.valid.type', { type: 'number' });
      context.addIssue({ code: 'custom', message, continue: false });
    })
    .meta({ format: 'decimal' });
}
