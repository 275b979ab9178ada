import type { OrderItem } from '#odata';
import { mismatch } from '../binding/binding.js';
import { type Scope, scopeOf } from '../binding/scope.js';
import { bindExpression } from '../expressions/bind-expression.js';
import { clause } from '../sql/clauses.js';
import { type Rows, type SortKey, valuesOf } from './rows.js';

/** Sorts stably: rows that tie keep the order that they had. */
export function orderRows(scope: Scope, rows: Rows, items: readonly OrderItem[]): Rows {
  const keys = items.map(({ expression, descending }) => {
    const operand = bindExpression(scopeOf(scope, rows), expression);
    if (operand.type.isCollection) throw mismatch(expression.at, 'A collection has no order.');
    return { operand, descending };
  });
  return { ...rows, order: [...keys, ...rows.order] };
}

/** The order with its ties broken, so that every run of the query gives the rows in the same sequence. */
export function totalOrder(rows: Rows): SortKey[] {
  const tieBreakers = rows.identity ?? [...valuesOf(rows.row).values()];
  const keys = [...rows.order, ...tieBreakers.map((operand) => ({ operand, descending: false }))];
  const firsts = new Map<string, SortKey>();
  // A constant orders nothing, and SQL would take it for the number of a column.
  for (const key of keys)
    if (!key.operand.isFixed && !firsts.has(key.operand.sql)) firsts.set(key.operand.sql, key);
  return [...firsts.values()];
}

/** Null is the least value. That goes unsaid where there is none, since Postgres's indexes have it the other way. */
export function orderByClause(keys: readonly SortKey[]): string {
  const terms = keys.map(({ operand: { sql, nullable }, descending }) => {
    const nulls = descending ? ' nulls last' : ' nulls first';
    return `${sql}${descending ? ' desc' : ''}${nullable ? nulls : ''}`;
  });
  return clause('order by', terms);
}
