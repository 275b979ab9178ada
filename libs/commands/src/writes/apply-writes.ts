import { prepared, type PreparedSql, type Queryable } from '#database';
import { LanewayError } from '#errors';
import type { EntitySet } from '#model';
import { checkAfter, checkBefore, rowNotFound } from './guard.js';
import type { Write } from './plan-write.js';
import { checkPreconditions } from './preconditions.js';
import { byColumn, writeSql } from './write-sql.js';

interface Written {
  readonly number?: number;
  readonly result?: string;
  readonly key?: string[];
}

// Every subset of a table's columns is a statement of its own, and a connection keeps what it has prepared.
const MOST_PREPARED = 200;
const preparedStatements = new Map<string, PreparedSql>();
// A new model has new sets.
const statementsBySet = new WeakMap<EntitySet, Map<string, PreparedSql>>();

/**
 * Applies writes of one shape in one statement, and gives each one's result as JSON text.
 * If it throws, some may have been applied: the caller rolls back.
 */
export async function applyWrites(transaction: Queryable, writes: readonly Write[]): Promise<string[]> {
  const [first] = writes;
  if (!first) return [];
  const { set, verb, guard } = first;
  const keys = writes.map(({ key }) => key);
  const readable = guard && verb !== 'create' ? await checkBefore(transaction, guard, keys) : undefined;
  if (first.precondition) await checkPreconditions(transaction, writes, readable);

  const parameters = byColumn(writes.map(({ key, values }) => [...key, ...values]));
  const isLone = writes.length === 1;
  const written = await transaction.query<Written>(
    statementFor(first, isLone),
    isLone ? parameters.flat() : parameters,
  );
  if (written.length < writes.length) {
    throw verb === 'create'
      ? new Error(`A trigger or rule on ${set.name} kept the row out.`)
      : rowNotFound(set);
  }
  if (verb !== 'create') written.sort((one, other) => (one.number ?? 0) - (other.number ?? 0));
  // A key that the config declares, and no constraint upholds, can match several rows, and so make up for a missing one.
  if (
    written.length > writes.length ||
    written.some(({ number }, index) => (number ?? index + 1) !== index + 1)
  ) {
    throw new LanewayError('AmbiguousKey', `Several rows of ${set.name} have this key.`);
  }

  const results = written.map(({ result }) => result ?? 'null');
  if (!guard || verb === 'delete') return results;
  return checkAfter(
    transaction,
    guard,
    writes.map(({ key }, index) => written[index]?.key ?? key),
  );
}

function statementFor(write: Write, isLone: boolean): string | PreparedSql {
  const { set, verb, columns, guard } = write;
  const key = `${verb} ${isLone} ${guard !== undefined} ${columns.map(({ name }) => name).join(' ')}`;
  const statements = statementsBySet.get(set) ?? new Map<string, PreparedSql>();
  const known = statements.get(key);
  if (known) return known;

  const text = writeSql(write, isLone);
  const statement =
    preparedStatements.get(text) ?? (preparedStatements.size < MOST_PREPARED && prepared(text));
  if (!statement) return text;
  preparedStatements.set(text, statement);
  statementsBySet.set(set, statements.set(key, statement));
  return statement;
}
