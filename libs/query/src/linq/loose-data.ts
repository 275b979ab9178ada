import type { Place } from '#odata';
import { mismatch } from '../binding/binding.js';
import type { Scope } from '../binding/scope.js';
import { bindMember, jsonMember, type Target } from '../expressions/bind-path.js';
import { bindCollectionStep, requireRows } from '../expressions/collection-steps.js';
import { select } from '../sql/clauses.js';
import { JSON_VALUE } from '../types/primitives.js';

/** `[Name]`: a key of a JSON value or of the set's open column, or else the plain property. */
export function bindLooseKey(
  scope: Scope,
  target: Target,
  name: string,
  at: Place,
  isFirst: boolean,
): Target {
  if (target.kind === 'value') return jsonMember(scope, target.operand, name, at);
  const set = target.kind === 'row' ? target.row.entity?.set : undefined;
  const isDeclared = set?.properties.has(name) === true || set?.navigations.has(name) === true;
  if (!set?.openColumn || (isDeclared && !isFirst)) return bindMember(scope, target, name, at);
  return bindLooseKey(scope, bindMember(scope, target, set.openColumn.name, at), name, at, false);
}

/** `/sum()`, `/average()`, `/min()` or `/max()`, which pass over nulls. As in LINQ, the sum of nothing is 0. */
export function bindTotal(scope: Scope, target: Target, method: string, at: Place): Target {
  const rows = requireRows(scope, target, at);
  const item = rows.row.value;
  if (!item) throw mismatch(at, `${method}() needs a collection of plain values, not of entities.`);
  if (item.type.sqlName === JSON_VALUE.sqlName && (method === 'min' || method === 'max')) {
    // The result stays JSON, so that it can be compared with a number or with text.
    const present = { ...rows, where: [...rows.where, `${item.sql} <> 'null'`] };
    const sql = `(${select(item.sql, present)} order by 1 ${method === 'max' ? 'desc' : 'asc'} limit 1)`;
    return { kind: 'value', operand: { sql, type: JSON_VALUE, nullable: true } };
  }

  const operand = { kind: 'path', steps: [{ kind: 'name', name: '$this', at }], at } as const;
  const aggregation = { operand, method, isStepwise: false, at };
  const total = bindCollectionStep(scope, { kind: 'rows', rows }, { kind: 'aggregate', aggregation, at });
  if (method !== 'sum' || total.kind !== 'value') return total;
  const sql = `coalesce(${total.operand.sql}, '0')`;
  return { kind: 'value', operand: { ...total.operand, sql, nullable: false } };
}
