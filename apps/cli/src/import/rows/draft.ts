import { StartupError } from '#errors';
import { isJsonObject, type Json } from '#json';
import { isAnnotation, type Property } from '#model';
import type { SourceRecord } from '../files/source.js';
import type { Relation, Target } from '../target.js';
import { columnOf, isRelation, loosely, noSuchColumn } from './columns.js';

/** A record sorted into the shape of its set, with its values still as they were written. */
export interface Draft {
  readonly target: Target;
  /** Goes before the names of its properties: `Artist.`, or nothing at the top. */
  readonly prefix: string;
  readonly values: Map<Property, Json>;
  readonly related: Map<Relation, Draft[]>;
}

export interface Sorting {
  readonly ignored: ReadonlySet<string>;
  readonly line: number;
  /** Takes what is wrong with this record alone. What is wrong with a whole column is thrown. */
  readonly faults: string[];
}

export function draftOf(
  target: Target,
  fields: SourceRecord['fields'],
  sorting: Sorting,
  prefix = '',
): Draft {
  const root = emptyDraft(target, prefix);
  for (const [name, value] of fields) {
    if (sorting.ignored.size > 0 && sorting.ignored.has(loosely(prefix + name))) continue;
    const column = columnOf(target, name);
    if (!column && isAnnotation(name)) continue;
    if (!column) throw new StartupError(`Line ${sorting.line}: ${noSuchColumn(target, name)}`);

    const { member } = column;
    const draft = column.through.reduce(relatedDraft, root);
    if (isRelation(member)) nest(draft, member, value, sorting);
    else if (draft.values.has(member))
      throw new StartupError(`Two columns stand for ${draft.prefix}${member.name}.`);
    else draft.values.set(member, value);
  }
  return root;
}

function emptyDraft(target: Target, prefix: string): Draft {
  return { target, prefix, values: new Map(), related: new Map() };
}

function relatedDraft(draft: Draft, relation: Relation): Draft {
  const [related = emptyDraft(relation.target, `${draft.prefix}${relation.name}.`)] =
    draft.related.get(relation) ?? [];
  draft.related.set(relation, [related]);
  return related;
}

function nest(draft: Draft, relation: Relation, value: Json, sorting: Sorting): void {
  if (value === null) return;
  const name = draft.prefix + relation.name;
  const items = relation.isCollection ? value : [value];
  if (Array.isArray(items) && items.every(isJsonObject)) {
    const nested = items.map((item) => draftOf(relation.target, Object.entries(item), sorting, `${name}.`));
    draft.related.set(relation, nested);
    return;
  }
  const expected = relation.isCollection
    ? 'an array of objects'
    : `an object, or columns such as ${name}.<property>`;
  sorting.faults.push(`${name} leads to ${relation.target.name}, so it must be ${expected}.`);
}

/** This draft and all that are nested in it. */
export function* withRelated(draft: Draft): Iterable<Draft> {
  yield draft;
  for (const related of draft.related.values()) for (const one of related) yield* withRelated(one);
}
