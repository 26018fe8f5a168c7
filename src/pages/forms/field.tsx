import type { Children, JSX, Scope } from '../../html/index.ts';
import { L } from '../../i18n/index.ts';
import { KeelsonError } from '../../kernel/index.ts';
import { Control, StandIns } from './controls.tsx';
import { type FieldFacts, FieldModel } from './field-model.ts';
import { FORM } from './form.tsx';

/** What `<Field>` takes, besides the attributes of an `<input>`. */
export interface FieldProps
  extends FieldFacts,
    Omit<JSX.IntrinsicElements['input'], keyof FieldFacts | 'id' | 'label' | 'role' | 'children'> {
  /** Every field but a hidden one needs it. */
  readonly label?: Children;
  /** A line of help under the input. */
  readonly hint?: Children;
  /** By default made from the form's id and the field's name. */
  readonly id?: string;
  /** Of a `textarea`. */
  readonly rows?: number;
}

/** One input with its label, its hint, its errors and what it holds. What kind it is follows from the form's schema. */
export function Field(
  { name, type, value, checked, options, trim, label, hint, id, 'aria-describedby': ownNotes, ...own }: FieldProps,
  scope?: Scope,
): JSX.Element {
  const form = FORM.in(scope);
  const field = new FieldModel({ name, type, value, checked, options, trim }, form, id);
  if (field.type === 'hidden')
    return (
      <>
        {(field.isList ? field.texts : [field.texts[0]]).map((text) => (
          <input {...own} type="hidden" name={field.name} value={text} />
        ))}
      </>
    );
  if (!label) throw new KeelsonError('declaration_invalid', `<Field name="${name}"> needs a label.`);
  form?.shown.set(field.id, { label, errorPaths: field.errorPaths });

  const help = [hint, field.hasLostFile && field.errors.length === 0 && L('keelson.form.fileAgain')].filter(Boolean);
  const notes = (
    <>
      {help.length > 0 && <p id={`${field.id}-hint`}>{help.flatMap((line, index) => [index > 0 && ' ', line])}</p>}
      {field.errors.length > 0 && (
        <p class="error" id={`${field.id}-error`}>
          <span class="visually-hidden">{L('keelson.form.error')} </span>
          {field.errors.join(' ')}
        </p>
      )}
    </>
  );
  const describedBy =
    [ownNotes, help.length > 0 && `${field.id}-hint`, field.errors.length > 0 && `${field.id}-error`]
      .filter(Boolean)
      .join(' ') || undefined;
  const attributes = {
    id: field.id,
    name: field.name,
    'aria-describedby': describedBy,
    'aria-invalid': field.errors.length > 0 || undefined,
    ...own,
  };
  const caption = (
    <>
      {label}
      {field.isOptional && field.shape?.default === undefined && <small> ({L('keelson.form.optional')})</small>}
    </>
  );

  const standIns = <StandIns field={field} isDisabled={Boolean(own.disabled)} />;

  if (field.choices && (field.type === 'radio' || field.type === 'checkbox')) {
    return (
      <fieldset class="field" aria-describedby={describedBy}>
        <legend>{caption}</legend>
        {standIns}
        {field.choices.map((choice, index) => (
          <label class="choice">
            <input
              {...own}
              type={field.type as 'radio'}
              id={index === 0 ? field.id : undefined}
              name={field.name}
              value={choice.value}
              checked={field.texts.includes(choice.value)}
            />
            <span>{choice.label}</span>
          </label>
        ))}
        {notes}
      </fieldset>
    );
  }
  if (field.type === 'checkbox') {
    return (
      <div class="field">
        {standIns}
        <label class="choice">
          <input checked={field.isChecked} {...attributes} type="checkbox" value={field.tick ?? 'true'} />
          <span>{label}</span>
        </label>
        {notes}
      </div>
    );
  }
  // With `required`, the browser would stop at the first empty field, and nobody would see the summary.
  const isRequired = field.isOptional === false && !field.isList && own.required === undefined;
  const [first, ...more] = field.texts;
  const labelId = field.isRepeated && more.length > 0 ? `${field.id}-label` : undefined;
  return (
    <div class="field">
      <label for={field.id} id={labelId}>
        {caption}
      </label>
      {standIns}
      <Control field={field} text={first} attributes={{ 'aria-required': isRequired || undefined, ...attributes }} />
      {labelId &&
        more.map((text) => (
          <Control
            field={field}
            text={text}
            attributes={{ ...attributes, id: undefined, required: undefined, 'aria-labelledby': labelId }}
          />
        ))}
      {notes}
    </div>
  );
}
