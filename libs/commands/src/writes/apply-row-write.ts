import type { Caller } from '#config';
import type { Queryable } from '#database';
import { asDatabaseError, LanewayError } from '#errors';
import type { Json } from '#json';
import { type EntitySet, explainViolation, type Model, quoteName } from '#model';
import type { Definitions } from '../command.js';
import { applyWrites } from './apply-writes.js';
import { type BuiltIn, isHandled, typeNameOf } from './built-in.js';
import { checkRowWrite, hasKey } from './check-row-write.js';
import { databaseTexts, planWrite } from './plan-write.js';
import { rowExists } from './preconditions.js';
import { byColumn, givenRows, keyMatches } from './write-sql.js';

/** One command's transaction, and whose command it is. */
export interface WriteContext {
  readonly transaction: Queryable;
  readonly definitions: Definitions;
  readonly caller: Caller;
}

/** In the result of an upsert that created its row. */
export const CREATED = '@Laneway.created';

/** Writes one row on its own, and gives it as JSON text. A violated constraint is thrown as the caller's error. */
export async function applyRowWrite(context: WriteContext, builtIn: BuiltIn, payload: Json): Promise<string> {
  const { transaction, definitions, caller } = context;
  const { set, verb } = builtIn;
  requireUnhandled(definitions, builtIn);
  const write = planWrite(definitions, builtIn, payload, caller);
  const { key, values, precondition, upsert } = checkRowWrite(builtIn, payload);
  const exists = async (): Promise<boolean> => {
    const sql = `select from ${set.sqlName} as t, ${givenRows(set.key.length)} where ${keyMatches(set)}`;
    return (await transaction.query(sql, byColumn([databaseTexts(set.key, key)]))).length > 0;
  };

  return explaining(definitions.model, set, async () => {
    if (verb === 'create') {
      if (precondition?.ifNoneMatch === '*' && hasKey(set, key) && (await exists())) throw rowExists(set);
    } else if (upsert && precondition?.ifMatch === undefined && !(await exists())) {
      const created = await applyRowWrite(context, { set, verb: 'create' }, { key, values });
      return `{"${CREATED}":true,${created.slice(1)}`;
    }
    const [result = 'null'] = await applyWrites(transaction, [write]);
    return result;
  });
}

export function requireUnhandled(definitions: Definitions, builtIn: BuiltIn): void {
  if (!isHandled(definitions, builtIn)) return;
  const message = `${typeNameOf(builtIn)} has a handler of its own, so it must be sent as a plain write of one row.`;
  throw new LanewayError('HandlerOnly', message);
}

/** Now, and not at the commit, so that a deferred constraint is a refusal like any other. */
export async function checkDeferredConstraints(
  { transaction, definitions }: WriteContext,
  written?: EntitySet,
): Promise<void> {
  try {
    await transaction.query('set constraints all immediate');
  } catch (error) {
    const { schema = '', table = '' } = asDatabaseError(error) ?? {};
    const sets = [...definitions.model.sets.values()];
    const set = written ?? sets.find(({ storedIn }) => storedIn.has(quoteName(schema, table)));
    throw (set && explainViolation(error, set, definitions.model)) ?? error;
  }
}

export async function explaining<Result>(
  model: Model,
  set: EntitySet,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw explainViolation(error, set, model) ?? error;
  }
}
