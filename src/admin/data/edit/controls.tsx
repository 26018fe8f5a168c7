import { type Column, isDay, KINDS } from '../../../database/index.ts';
import type { JSX } from '../../../html/index.ts';
import { L } from '../../../i18n/index.ts';
import { type Offer, optionsOf, Picker } from '../values/picker.tsx';

const LONGEST_LINE = 255;

export type Option = readonly [value: string, label: string];

interface ControlProps {
  readonly column: Column;
  readonly text: string;
  readonly offer: Offer | undefined;
  readonly attributes: { readonly id: string; readonly name: string } & Record<string, unknown>;
}

/** What is stored stays a choice, or the form would change it. */
export const withOwn = (options: readonly Option[], texts: readonly string[]): Option[] => [
  ...options,
  ...texts
    .filter((text) => text !== '' && !options.some(([value]) => value === text))
    .map((text): Option => [text, text]),
];

function Select({ column, text, attributes, options }: ControlProps & { options: readonly Option[] }): JSX.Element {
  return (
    <select {...attributes}>
      {(column.nullable || text === '') && <option value="">{column.nullable ? '–' : L('keelson.form.choose')}</option>}
      {withOwn(options, [text]).map(([value, label]) => (
        <option value={value} selected={value === text}>
          {label}
        </option>
      ))}
    </select>
  );
}

/** A browser empties an input for dates that is given anything else. */
function inputTypeFor({ type }: Column, text: string): 'text' | 'date' | 'time' | 'datetime-local' {
  const isTime = (time: string): boolean => /^(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d)?$/.test(time);
  if (type === 'date' && (text === '' || isDay(text))) return 'date';
  if (type === 'time' && (text === '' || isTime(text))) return 'time';
  const isInstant = isDay(text.slice(0, 10)) && text[10] === 'T' && isTime(text.slice(11));
  return type === 'datetime' && (text === '' || isInstant) ? 'datetime-local' : 'text';
}

/** The input that suits a column's type. */
export function Control(props: ControlProps & { readonly isLabel: boolean }): JSX.Element {
  const { column, text, offer, attributes, isLabel } = props;
  const { type, size = Infinity, values } = column;
  if (offer?.all) return <Select {...props} options={optionsOf(offer.all)} />;
  if (offer) return <Picker {...attributes} offer={offer} value={text} />;
  if (values) return <Select {...props} options={values.map((member) => [member, member])} />;
  if (type === 'boolean') {
    const answers: Option[] = [
      ['true', L('keelson.adminData.yes')],
      ['false', L('keelson.adminData.no')],
    ];
    return <Select {...props} options={answers} />;
  }
  const isLong = KINDS[type] === 'text' && size > LONGEST_LINE && !isLabel && column.name !== 'id';
  const isCode = type === 'json' || KINDS[type] === 'bytes' || column.uuid;
  const code = isCode ? { class: 'admin-data-code', spellcheck: false } : {};
  if (isLong || type === 'json' || /[\r\n]/.test(text)) {
    const rows = Math.min(16, Math.max(3, text.split('\n', 20).length, Math.ceil(text.length / 80)));
    // HTML drops a line break at the start, so this one keeps any that the text has there.
    return <textarea rows={rows} {...code} {...attributes}>{`\n${text}`}</textarea>;
  }
  const inputType = inputTypeFor(column, text);
  return (
    <input
      type={inputType as 'text'}
      step={inputType.includes('time') ? 1 : undefined}
      autocomplete="off"
      {...code}
      {...attributes}
      value={text}
    />
  );
}
