import { type ReactNode, useId } from 'react';
import type { Kind, Property } from '../sets.js';

const EXAMPLES: Partial<Record<Kind, string>> = {
  date: '2024-05-31',
  time: '14:30:00',
  instant: '2024-05-31T14:30:00Z',
  duration: 'PT3M30S',
  binary: 'base64',
};

interface Props {
  readonly property: Property;
  readonly text: string | null;
  /** Shown, but never edited. */
  readonly fixed: boolean;
  readonly disabled: boolean;
  readonly changed: boolean;
  readonly faulty: boolean;
  readonly onChange: (text: string | null) => void;
}

/** Dates and numbers are edited as text: the browser's own fields would drop digits and fractions of a second. */
export function ValueField({ property, text, fixed, disabled, changed, faulty, onChange }: Props): ReactNode {
  const { name, kind, isList, nullable, description } = property;
  const id = useId();
  const choices = isList ? undefined : kind === 'boolean' ? ['true', 'false'] : property.choices;
  const field = {
    id,
    value: text ?? '',
    disabled,
    'aria-invalid': faulty,
    onChange: ({ target }: { target: { value: string } }) => onChange(target.value),
  };
  const placeholder = text === null ? 'null' : isList ? '[]' : EXAMPLES[kind];

  function control(): ReactNode {
    if (fixed)
      return (
        <output id={id} aria-live="off">
          {text ?? <i className="soft">null</i>}
        </output>
      );
    if (choices) {
      return (
        <select {...field}>
          {text === null && (
            <option value="" disabled>
              null
            </option>
          )}
          {choices.map((choice) => (
            <option key={choice} value={choice}>
              {choice}
            </option>
          ))}
        </select>
      );
    }
    // An input would drop the line breaks.
    if (isList || kind === 'json' || kind === 'text')
      return <textarea {...field} rows={1} placeholder={placeholder} spellCheck={false} />;
    return <input {...field} placeholder={placeholder} spellCheck={false} />;
  }

  return (
    <div className={changed ? 'value changed' : 'value'}>
      <label htmlFor={id}>{name}</label>
      {nullable && !fixed && (
        <label className="soft">
          <input
            type="checkbox"
            aria-label={`${name} is null`}
            checked={text === null}
            disabled={disabled}
            onChange={({ target }) => onChange(target.checked ? null : (choices?.[0] ?? ''))}
          />{' '}
          null
        </label>
      )}
      {control()}
      {description && <small className="soft">{description}</small>}
    </div>
  );
}
