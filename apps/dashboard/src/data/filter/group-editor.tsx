import type { ReactNode } from 'react';
import { Icon } from '../../widgets/icon.js';
import type { Property } from '../sets.js';
import { DEEPEST_GROUP, type Group, newRule, type Rule, type Subjects } from './filter.js';
import { RuleEditor } from './rule-editor.js';

const JOINS = [
  ['and', 'All of these'],
  ['or', 'Any of these'],
] as const;

interface Props {
  readonly group: Group;
  readonly subjects: Subjects;
  readonly depth?: number;
  readonly onChange: (group: Group) => void;
}

export function GroupEditor({ group, subjects, depth = 1, onChange }: Props): ReactNode {
  const { join, parts } = group;
  const firstRule = newRule([...subjects.values()][0] as Property);
  const add = (part: Rule | Group): void => onChange({ join, parts: [...parts, part] });
  return (
    <div className="group" role="group" aria-label={depth === 1 ? 'Rules' : 'Group'}>
      {parts.length > 1 && (
        <div className="choices">
          {JOINS.map(([id, name]) => (
            <button
              key={id}
              type="button"
              aria-pressed={id === join}
              onClick={() => onChange({ join: id, parts })}
            >
              {name}
            </button>
          ))}
        </div>
      )}
      {parts.map((part, index) => {
        const replace = (next: Rule | Group): void => onChange({ join, parts: parts.with(index, next) });
        return (
          <div key={index} className="part">
            {'parts' in part ? (
              <GroupEditor group={part} subjects={subjects} depth={depth + 1} onChange={replace} />
            ) : (
              <RuleEditor rule={part} subjects={subjects} onChange={replace} />
            )}
            <button
              type="button"
              className="button quiet"
              aria-label={'parts' in part ? 'Remove the group' : 'Remove the rule'}
              onClick={() => onChange({ join, parts: parts.toSpliced(index, 1) })}
            >
              <Icon name="close" />
            </button>
          </div>
        );
      })}
      <div className="actions">
        <button type="button" className="button small" onClick={() => add(firstRule)}>
          <Icon name="plus" /> Add a rule
        </button>
        {depth < DEEPEST_GROUP && parts.length > 0 && (
          <button
            type="button"
            className="button small"
            onClick={() => add({ join: join === 'and' ? 'or' : 'and', parts: [firstRule, firstRule] })}
          >
            <Icon name="plus" /> Add a group
          </button>
        )}
      </div>
    </div>
  );
}
