import type pg from 'pg';
import { asDatabaseError, type ErrorCode, LanewayError } from '#errors';
import type { EntitySet, Model, Property } from '../model.js';
import { quoteName } from '../sql/quote.js';

// The database's own words are never passed on: they quote SQL, hidden columns and the values of other rows.
const BAD_VALUES = new Map([
  ['22001', 'A value is too long for its column.'],
  ['22003', 'A number is too large for its column.'],
  ['22008', 'A date or time is out of range.'],
  ['22012', 'The values lead to a division by zero.'],
  ['54000', 'A value is too large for its column or for an index on it.'],
]);
// The input functions of these types report bad text as a syntax error of SQL, or as an internal error.
const INPUT_FUNCTION_FILES = /^(tsvector|tsquery|hstore_io|ltree_io|ltxtquery_io|jsonpath_|lwgeom_)/;

/** What a violation is about, as far as the caller may know. */
interface Subject {
  /** The set that holds the constraint. A cascade or a trigger may reach another than the one written. */
  readonly owner?: EntitySet;
  /** Empty unless all of them are visible columns of the set that was written. */
  readonly fields: readonly Property[];
}

/** The caller's error for a value or a constraint that the database refused. Undefined for any other failure. */
export function explainViolation(error: unknown, set: EntitySet, model: Model): LanewayError | undefined {
  const reported = asDatabaseError(error);
  const state = reported?.code ?? '';
  if (!reported) return undefined;
  if (state.startsWith('23')) return explainConstraint(reported, set, model);
  if (!state.startsWith('22') && !BAD_VALUES.has(state) && !INPUT_FUNCTION_FILES.test(reported.file ?? '')) {
    return undefined;
  }
  const message = BAD_VALUES.get(state) ?? `A value is not valid for its column in ${set.name}.`;
  return new LanewayError('InvalidValue', message, { cause: error });
}

function explainConstraint(error: pg.DatabaseError, set: EntitySet, model: Model): LanewayError {
  const { owner, fields } = subjectOf(error, set, model);
  const names = fields.map((field) => field.name).join(error.dataType === undefined ? ' and ' : ' or ');
  const rows = owner ? owner.name : 'another table';
  const refuse = (code: ErrorCode, message: string, about = fields): LanewayError =>
    new LanewayError(code, message, {
      target: about.length === 1 ? about[0]?.name : undefined,
      details: about.map((field) => ({ code, message, target: field.name })),
      cause: error,
    });

  switch (error.code) {
    case '23502':
      return refuse(
        'NotNullViolation',
        names ? `${names} must not be null.` : `A value that ${rows} requires is missing.`,
      );
    case '23505':
      return refuse('UniqueViolation', `Another row of ${rows} has the same ${names || 'unique value'}.`);
    case '23P01':
      return refuse(
        'ExclusionViolation',
        `Another row of ${rows} conflicts with this one${names && ` on ${names}`}.`,
      );
    case '23001':
    case '23503':
      if (owner !== set || error.code === '23001' || error.message.startsWith('update or delete')) {
        return refuse('ForeignKeyViolation', stillReferenced(error, set, owner), []);
      }
      return refuse(
        'ForeignKeyViolation',
        `${names || 'The row'} must refer to an existing row${principalOf(set, fields)}.`,
      );
    default:
      // A constraint's name often spells out its columns, so it is shown only where they are.
      return refuse(
        'CheckViolation',
        names
          ? `The check '${error.constraint}' refuses this ${names}.`
          : `The row does not pass a check of ${rows}.`,
      );
  }
}

function subjectOf(error: pg.DatabaseError, set: EntitySet, model: Model): Subject {
  if (error.dataType !== undefined) {
    const domain = quoteName(error.schema ?? '', error.dataType);
    return {
      owner: set,
      fields: [...set.properties.values()].filter((property) => property.domain === domain),
    };
  }
  if (error.table === undefined) return { owner: set, fields: [] };
  const table = quoteName(error.schema ?? '', error.table);
  const owner = [set, ...model.sets.values()].find((candidate) => candidate.storedIn.has(table));
  return { owner, fields: owner === set ? visibleFields(error, set) : [] };
}

function visibleFields({ column, constraint = '' }: pg.DatabaseError, set: EntitySet): readonly Property[] {
  const fields =
    column === undefined
      ? (set.constraints.get(constraint) ?? [])
      : [...set.properties.values()].filter((property) => property.sqlName === quoteName(column));
  return fields.every((field) => set.properties.has(field.name)) ? fields : [];
}

function stillReferenced(error: pg.DatabaseError, set: EntitySet, owner: EntitySet | undefined): string {
  const names = owner ? visibleFields(error, owner).map((field) => field.name) : [];
  const through = names.length > 0 ? `, by ${names.join(' and ')}` : '';
  return `Rows of ${owner?.name ?? 'another table'} still depend on this row of ${set.name}${through}.`;
}

function principalOf(set: EntitySet, fields: readonly Property[]): string {
  const navigation = [...set.navigations.values()].find(
    ({ join }) =>
      join.kind === 'direct' &&
      join.dependent === 'source' &&
      join.pairs.length === fields.length &&
      join.pairs.every(({ from }) => fields.includes(from)),
  );
  return navigation ? ` of ${navigation.target.name}` : '';
}
