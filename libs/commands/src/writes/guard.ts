import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Action, Caller } from '#config';
import type { Queryable } from '#database';
import { type ErrorDetail, LanewayError, validationFailed } from '#errors';
import { parseJson } from '#json';
import { type EntitySet, propertiesJsonSql, taggedEntityJsonSql } from '#model';
import { denied, rowRule } from '#query';
import type { Definitions } from '../command.js';
import { checkBySchema, forUserCode } from '../intake/schema-check.js';
import type { BuiltIn, Verb } from './built-in.js';
import { byColumn, givenRows, keyMatches } from './write-sql.js';

/** What must hold of a row, before and after one caller's write. */
export interface Guard {
  readonly set: EntitySet;
  readonly caller: Caller;
  readonly action: Action;
  /** SQL conditions on the row `t`. Their parameters follow those of the key. */
  readonly writable: string;
  readonly readable: string;
  readonly parameters: readonly unknown[];
  readonly validate: StandardSchemaV1 | undefined;
}

export type Keys = readonly (readonly (string | null)[])[];

export function actionOf(verb: Verb): Action {
  return verb === 'replace' ? 'update' : verb;
}

export function mayNot(caller: Caller, action: Action, set: EntitySet): LanewayError {
  return denied(caller, `You may not ${action} ${set.name}.`);
}

export function rowNotFound(set: EntitySet): LanewayError {
  return new LanewayError('NotFound', `${set.name} has no row with this key.`);
}

/** Nothing where the caller may write and read every row, and the set has no `validate`. */
export function guardFor(
  { model, config }: Definitions,
  { set, verb }: BuiltIn,
  caller: Caller,
): Guard | undefined {
  const action = actionOf(verb);
  const parameters: unknown[] = [];
  const condition = (wanted: Action): string => {
    const rule = rowRule(model, config, set, wanted, caller, 't', set.key.length + parameters.length + 1);
    if (rule === 'none' && wanted === action) throw mayNot(caller, action, set);
    if (typeof rule === 'string') return String(rule === 'all');
    parameters.push(...rule.values);
    return `(${rule.sql}) is true`;
  };
  const [writable, readable] = [condition(action), condition('read')];
  const validate =
    verb !== 'delete' && Object.hasOwn(config.sets, set.name) ? config.sets[set.name]?.validate : undefined;
  if (writable === 'true' && readable === 'true' && !validate) return undefined;
  return { set, caller, action, writable, readable, parameters, validate };
}

/**
 * Locks the rows, so that they cannot leave the caller's reach between this check and the write.
 * Gives for each whether the caller may read it.
 */
export async function checkBefore(transaction: Queryable, guard: Guard, keys: Keys): Promise<boolean[]> {
  const lock = guard.action === 'delete' ? 'for update of t' : 'for no key update of t';
  const rows = await judge(transaction, guard, keys, 'null', lock);
  // A row that the caller may not read looks just like one that is not there.
  if (rows.length < keys.length || rows.some((row) => !row.writable && !row.readable))
    throw rowNotFound(guard.set);
  if (rows.some((row) => !row.writable))
    throw denied(guard.caller, `You may not ${guard.action} this row of ${guard.set.name}.`);
  return rows.map((row) => row.readable);
}

/** Judges the rows as the write and its triggers left them, and gives as much of each as the caller may read. */
export async function checkAfter(transaction: Queryable, guard: Guard, keys: Keys): Promise<string[]> {
  const { set, validate } = guard;
  const whole = validate
    ? propertiesJsonSql([...set.properties.values(), ...set.hiddenProperties.values()], 't')
    : 'null';
  const rows = await judge(transaction, guard, keys, whole, '');
  if (rows.length < keys.length || rows.some((row) => !row.writable)) {
    throw denied(guard.caller, `This would put the row of ${set.name} out of your reach.`);
  }
  for (const row of rows) {
    const checked = validate && (await checkBySchema(validate, forUserCode(parseJson(row.whole))));
    if (checked?.details) throw validationFailed(checked.details.map((detail) => withoutHidden(set, detail)));
  }
  return rows.map((row) => (row.readable ? row.visible : row.key));
}

interface Judged {
  readonly writable: boolean;
  readonly readable: boolean;
  readonly visible: string;
  readonly key: string;
  readonly whole: string;
}

function judge(
  transaction: Queryable,
  guard: Guard,
  keys: Keys,
  whole: string,
  lock: string,
): Promise<Judged[]> {
  const { set } = guard;
  return transaction.query<Judged>(
    `select ${guard.writable} as writable, ${guard.readable} as readable, ${whole} as whole,
       ${taggedEntityJsonSql(set, 't')} as visible, ${propertiesJsonSql(set.key, 't')} as key
     from ${set.sqlName} as t, ${givenRows(set.key.length)} where ${keyMatches(set)}
     order by given.number ${lock}`,
    [...byColumn(keys), ...guard.parameters],
  );
}

function withoutHidden(set: EntitySet, detail: ErrorDetail): ErrorDetail {
  if (!set.hiddenProperties.has(detail.target?.split('/')[0] ?? '')) return detail;
  return { code: detail.code, message: `The row does not pass a rule of ${set.name}.` };
}
