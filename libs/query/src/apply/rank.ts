import type { Transformation } from '#odata';
import { type Binding, mismatch } from '../binding/binding.js';
import { type Scope, scopeOf } from '../binding/scope.js';
import { arithmeticFamily } from '../expressions/arithmetic.js';
import { bindExpression } from '../expressions/bind-expression.js';
import { convert } from '../expressions/convert.js';
import { orderByClause, orderRows, totalOrder } from '../rows/order.js';
import { enclose, type Rows } from '../rows/rows.js';
import { clause } from '../sql/clauses.js';
import { DECIMAL } from '../types/primitives.js';

/** `top` and `skip`. */
export function slice(binding: Binding, rows: Rows, kind: 'top' | 'skip', count: number): Rows {
  if (rows.group.size > 0) {
    const comparison = kind === 'top' ? '<=' : '>';
    return keepWhere(binding, rows, `row_number() over (${sequence(rows)}) ${comparison} ${count}`);
  }
  return enclose(rows, `${orderByClause(totalOrder(rows))} ${kind === 'top' ? 'limit' : 'offset'} ${count}`);
}

/** `topcount`, `topsum`, `toppercent` and their opposites: the first rows by a value, until they reach an amount. */
export function rank(scope: Scope, input: Rows, step: Transformation & { kind: 'rank' }): Rows {
  const { binding } = scope;
  const number = (expression: typeof step.by): string => {
    const operand = bindExpression(scopeOf(scope, input), expression);
    if (arithmeticFamily(operand) === 'number') return convert(binding, operand, DECIMAL).sql;
    throw mismatch(
      expression.at,
      `${step.end}${step.measure} needs a number, not ${binding.nameOf(operand.type)}.`,
    );
  };
  const rows = orderRows(scope, input, [{ expression: step.by, descending: step.end === 'top' }]);
  const amount = number(step.amount);
  if (step.measure === 'count')
    return keepWhere(binding, rows, `row_number() over (${sequence(rows)}) <= ${amount}`);

  const value = number(step.by);
  const before = `coalesce(sum(${value}) over (${sequence(rows)} rows between unbounded preceding and 1 preceding), 0)`;
  const goal = step.measure === 'sum' ? amount : `sum(${value}) over (${partition(rows)}) * ${amount} / 100`;
  // Negative values may take the sum below the goal again, after it was reached.
  const short = withColumn(binding, rows, `${before} < ${goal}`);
  return keepWhere(binding, short.rows, `bool_and(${short.column}) over (${sequence(rows)})`);
}

function partition({ group }: Rows): string {
  const keys = [...group.values()].map(({ sql }) => sql);
  return clause('partition by', keys);
}

function sequence(rows: Rows): string {
  return partition(rows) + orderByClause(totalOrder(rows));
}

function withColumn(binding: Binding, rows: Rows, sql: string): { rows: Rows; column: string } {
  const name = binding.columnAlias();
  const enclosed = enclose(rows, ' offset 0', [`${sql} as ${name}`]);

  return { rows: enclosed, column: `${rows.alias}.${name}` };
}

/** Filters by a window function, which SQL does not allow in `where`. */
function keepWhere(binding: Binding, rows: Rows, condition: string): Rows {
  const marked = withColumn(binding, rows, condition);
  return { ...marked.rows, where: [marked.column] };
}
