import type { AggregateItem, Expression } from '#odata';
import { mismatch, unsupported } from '../binding/binding.js';
import { type Scope, scopeOf } from '../binding/scope.js';
import { arithmeticFamily, numberType } from '../expressions/arithmetic.js';
import { bindExpression } from '../expressions/bind-expression.js';
import { bindPath, requireValue } from '../expressions/bind-path.js';
import { convert } from '../expressions/convert.js';
import { type Operand, truth } from '../expressions/operand.js';
import { elementsOf, follow } from '../rows/navigate.js';
import { type Rows, valuesOf } from '../rows/rows.js';
import { joinSources, type Source } from '../sql/clauses.js';
import { familyOf } from '../types/families.js';
import { DECIMAL, DOUBLE, DURATION, INT64, TEXT } from '../types/primitives.js';

/** One aggregated value. */
export interface Measure {
  readonly item: AggregateItem;
  /** What each row gives to it. */
  readonly input: Operand;
  /** Set where those rows are reached through a path. Each counts once, however many rows lead to it. */
  readonly related?: { readonly source: Source; readonly distinctBy?: readonly string[] };
  readonly total: (input: string) => string;
  readonly result: Omit<Operand, 'sql'>;
}

export function bindMeasure(scope: Scope, rows: Rows, item: AggregateItem): Measure {
  if (item.isStepwise) throw unsupported(item.at, "'from' in an aggregate");
  if (item.method.includes('.')) throw unsupported(item.at, 'custom aggregation methods');
  const { input, related } = item.operand
    ? bindInput(scope, rows, item, item.operand)
    : { input: truth(true) };
  scope.binding.bounded(input.sql);
  return { item, related, ...applyMethod(scope, item, input) };
}

function bindInput(
  scope: Scope,
  rows: Rows,
  { method, at }: AggregateItem,
  operand: Expression,
): Pick<Measure, 'input' | 'related'> {
  if (operand.kind !== 'path') return { input: bindExpression(scopeOf(scope, rows), operand) };

  const steps = [...operand.steps];
  const reached = [rows];
  let last = rows;
  for (let [step] = steps; step?.kind === 'name'; [step] = steps) {
    const navigation = last.row.entity?.set.navigations.get(step.name);
    // `Orders/$count with sum` is about each row's own orders, and is left to the expression.
    if (!navigation || (steps[1] && steps[1].kind !== 'name')) break;
    scope.binding.countNodes();
    reached.push((last = follow(scope, last.row, navigation)));
    steps.shift();
  }
  const distinctBy = last === rows ? [] : last.identity?.map(({ sql }) => sql);
  const related = last === rows ? undefined : { source: joinSources(...reached), distinctBy };

  const target = bindPath(scopeOf(scope, last), steps);
  if (target.kind === 'row' && method.startsWith('count')) {
    const values = (steps.length === 0 && last.identity) || [...valuesOf(target.row).values()];
    const sql = `row(${values.map((value) => value.sql).join(', ')})::text`;
    return { input: { sql, type: TEXT, nullable: false }, related };
  }
  const input = requireValue(target, at);
  if (!input.type.isCollection) return { input, related };

  const items = elementsOf(scope.binding, input);
  const place = related && distinctBy && [...distinctBy, `${items.alias}.place`];
  return {
    input: items.row.value ?? input,
    related: { source: joinSources(...reached, items), distinctBy: place },
  };
}

function applyMethod(
  { binding }: Scope,
  { method, at }: AggregateItem,
  value: Operand,
): Omit<Measure, 'item'> {
  if (value.type.isCollection) throw mismatch(at, `${method} needs one value from each row, not a list.`);
  const isJson = familyOf(value.type) === 'json';
  if (method.startsWith('count')) {
    const distinct = method === 'countdistinct' ? 'distinct ' : '';
    return {
      input: value,
      total: (sql) => `count(${distinct}${sql})`,
      result: { type: INT64, nullable: false },
    };
  }
  if (method === 'min' || method === 'max') {
    const input = isJson ? convert(binding, value, DECIMAL) : value;
    const result = { type: input.type, nullable: true };
    return { input, total: (sql) => `${extremeSql(method, sql, input)}::${input.type.sqlName}`, result };
  }

  const family = arithmeticFamily(value);
  if (family !== 'number' && family !== 'duration') {
    throw mismatch(at, `${method} needs numbers or durations, not ${binding.nameOf(value.type)}.`);
  }
  const input = convert(binding, value, family === 'number' ? numberType([value]) : DURATION);
  const type = input.type.sqlName === DOUBLE.sqlName || family === 'duration' ? input.type : DECIMAL;
  const average = (sql: string): string => (type === DECIMAL ? `trim_scale(avg(${sql}))` : `avg(${sql})`);
  return {
    input,
    total: method === 'sum' ? (sql) => `sum(${sql})` : average,
    result: { type, nullable: true },
  };
}

/** Postgres has no min and max for three of the types that it can order. */
function extremeSql(method: 'min' | 'max', sql: string, { type }: Operand): string {
  switch (familyOf(type)) {
    case 'boolean':
      return `${method === 'min' ? 'bool_and' : 'bool_or'}(${sql})`;
    case 'guid':
      return `${method}(${sql}::text collate "C")`;
    case 'binary':
      return `decode(${method}(encode(${sql}, 'hex') collate "C"), 'hex')`;
    default:
      return `${method}(${sql})`;
  }
}
