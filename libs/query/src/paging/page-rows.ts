import type { Binding } from '../binding/binding.js';
import { restrict } from '../rows/filter.js';
import { orderByClause, totalOrder } from '../rows/order.js';
import { enclose, type Rows, type SortKey } from '../rows/rows.js';
import { select } from '../sql/clauses.js';
import { type Cursor, invalidCursor } from './cursor.js';
import { afterCondition, type Bound } from './keyset.js';

export interface Window {
  readonly limit: number;
  /** SQL for the number of rows to pass over. */
  readonly offset?: string;
  /** Only its shape may be used here. Absent for a nested collection. */
  readonly cursor?: Cursor;
}

/** The rows of one page, in order, as a subquery. */
export function pageRows(binding: Binding, rows: Rows, { limit, offset, cursor }: Window): Rows {
  const keys = totalOrder(rows);
  const bounds = cursor?.after.length ? boundsOf(binding, rows, keys, cursor) : undefined;
  const tail = `${orderByClause(keys)} limit ${limit}${offset ? ` offset ${offset}` : ''}`;
  const [lead, ...rest] = keys;
  if (!cursor || !lead?.operand.nullable || !lead.operand.isIndexed)
    return enclose(after(binding, rows, bounds), tail);

  // An index has its nulls at the other end than OData has, so they are read apart from its values.
  const [leadBound, ...restBounds] = bounds ?? [];
  const valued = { ...lead, operand: { ...lead.operand, nullable: false } };
  const isAmongNulls = leadBound?.value === null;
  const part = (test: string, order: readonly SortKey[], from?: readonly Bound[]): string => {
    const matching = after(binding, { ...rows, where: [...rows.where, `${lead.operand.sql} ${test}`] }, from);
    const columns = rows.columns.map((column) => `${rows.alias}.${column}`);
    return `(${select(columns, matching)}${orderByClause(order)} limit ${limit}${offset ? ` + ${offset}` : ''})`;
  };
  const parts: string[] = [];
  if (!leadBound || isAmongNulls || lead.descending) {
    parts.push(part('is null', rest, isAmongNulls ? restBounds : undefined));
  }
  if (!isAmongNulls || !lead.descending) {
    const from = leadBound && !isAmongNulls ? [{ ...leadBound, ...valued }, ...restBounds] : undefined;
    parts.push(part('is not null', [valued, ...rest], from));
  }
  return enclose({ ...rows, from: [`(${parts.join(' union all ')}) ${rows.alias}`], where: [] }, tail);
}

function boundsOf(binding: Binding, rows: Rows, keys: readonly SortKey[], { after }: Cursor): Bound[] {
  if (!rows.identity || after.length !== keys.length) throw invalidCursor();
  return keys.map((key, index) => ({
    ...key,
    value:
      after[index] === null
        ? null
        : binding.parameters.add(({ cursor }) => cursor?.after[index] ?? null, key.operand.type.sqlName),
  }));
}

function after(binding: Binding, rows: Rows, bounds: readonly Bound[] | undefined): Rows {
  if (!bounds) return rows;
  return restrict(binding, rows, () => {
    if (bounds.some(({ operand }) => !operand.isColumn)) binding.hazards++;
    return afterCondition(bounds);
  });
}
