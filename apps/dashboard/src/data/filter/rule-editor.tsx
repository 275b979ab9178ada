import type { ReactNode } from 'react';
import type { Kind, Property } from '../sets.js';
import { newRule, type Rule, type Subjects } from './filter.js';
import { expectedOf, operatorsFor } from './operators.js';

const INPUT_TYPES: Partial<Record<Kind, string>> = { date: 'date', time: 'time', instant: 'datetime-local' };

interface Props {
  readonly rule: Rule;
  readonly subjects: Subjects;
  readonly onChange: (rule: Rule) => void;
}

export function RuleEditor({ rule, subjects, onChange }: Props): ReactNode {
  const subject = subjects.get(rule.property) as Property;
  const operators = operatorsFor(subject);
  const takesValue = operators.find(({ id }) => id === rule.operator)?.takesValue;
  const choices = subject.kind === 'boolean' ? ['true', 'false'] : subject.choices;
  const expected = takesValue ? expectedOf(rule.value, subject) : undefined;
  const value = {
    'aria-label': 'Value',
    value: rule.value,
    onChange: ({ target }: { target: { value: string } }) => onChange({ ...rule, value: target.value }),
  };
  return (
    <div className="rule">
      <select
        aria-label="Property"
        value={rule.property}
        onChange={({ target }) => onChange(newRule(subjects.get(target.value) as Property))}
      >
        {[...subjects.keys()].map((path) => (
          <option key={path}>{path}</option>
        ))}
      </select>
      <select
        aria-label="Operator"
        value={rule.operator}
        onChange={({ target }) => onChange({ ...rule, operator: target.value })}
      >
        {operators.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </select>
      {takesValue && choices && (
        <select {...value}>
          {choices.map((choice) => (
            <option key={choice} value={choice}>
              {choice}
            </option>
          ))}
        </select>
      )}
      {takesValue && !choices && (
        <input {...value} type={INPUT_TYPES[subject.kind]} aria-invalid={rule.value !== '' && !!expected} />
      )}
      {expected && <span className="soft">Give {expected}.</span>}
    </div>
  );
}
