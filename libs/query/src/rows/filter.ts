import { type ComputeItem, errorAt, type Expression, type Place, type QueryOptions } from '#odata';
import type { Binding } from '../binding/binding.js';
import { type Scope, scopeOf } from '../binding/scope.js';
import { chainOf } from '../expressions/bind-binary.js';
import { bindCondition, bindExpression } from '../expressions/bind-expression.js';
import { compare } from '../expressions/comparison.js';
import { parameter } from '../expressions/constants.js';
import { NULL, type Operand } from '../expressions/operand.js';
import { fieldsUnder, propertyOf, type Row, type Rows } from './rows.js';
import { searchCondition } from './search.js';

/**
 * Adds a caller's condition. Postgres tries conditions in any order, so one that can fail is made to wait for
 * the row rule. The others stay bare, where indexes can serve them.
 */
export function restrict(binding: Binding, rows: Rows, bind: () => string): Rows {
  const hazards = binding.hazards;
  const condition = bind();
  const mustWait = rows.rule !== undefined && binding.hazards > hazards;
  const guarded = mustWait ? `case when ${rows.rule} then ${condition} end` : condition;
  return { ...rows, where: [...rows.where, binding.bounded(guarded)] };
}

export function filterRows(scope: Scope, rows: Rows, filter: Expression): Rows {
  const inner = scopeOf(scope, rows);
  return chainOf('and', filter).reduce(
    (matching, condition) => restrict(scope.binding, matching, () => bindCondition(inner, condition).sql),
    rows,
  );
}

/** `$compute`, `$search` and `$filter`. */
export function narrowRows(scope: Scope, rows: Rows, { compute, search, filter }: QueryOptions): Rows {
  const computed = compute ? computeFields(scope, rows, compute) : rows;
  const found = search
    ? restrict(scope.binding, computed, () => searchCondition(scope, rows.row, search))
    : computed;
  return filter ? filterRows(scope, found, filter) : found;
}

export function computeFields(scope: Scope, rows: Rows, items: readonly ComputeItem[]): Rows {
  const fields = new Map(rows.row.fields);
  for (const { expression, alias } of items) {
    requireNewName({ ...rows.row, fields }, alias, expression.at);
    const { sql, type, nullable } = bindExpression(scopeOf(scope, rows), expression);
    fields.set(alias, { sql, type, nullable });
  }
  return { ...rows, row: { ...rows.row, fields } };
}

export function requireNewName(row: Row, name: string, at: Place): void {
  const set = row.entity?.set;
  const isField = row.fields.has(name) || fieldsUnder(row, name).size > 0;
  if (isField || set?.properties.has(name) || set?.navigations.has(name)) {
    throw errorAt(at, 'InvalidQueryOption', `The name '${name}' is taken. Choose another alias.`);
  }
}

/** The entity with this key, whose values are in the order of the set's key. */
export function withKey(binding: Binding, rows: Rows, key: readonly Operand[], at: Place): Rows {
  const properties = rows.row.entity?.set.key ?? [];
  return properties.reduce(
    (matching, property, index) =>
      restrict(binding, matching, () => {
        const value = key[index] ?? NULL;
        // A type that is served as text is looked up as itself, so that the key's index serves.
        if (property.type.servedAsText && value.constant) {
          return `${rows.alias}.${property.sqlName} = ${parameter(binding, value.constant, property.type).sql}`;
        }
        return compare(binding, 'eq', propertyOf(rows.row, property), value, at).sql;
      }),
    rows,
  );
}
