import type { Expression, Transformation } from '#odata';
import { mismatch, SUBQUERY_NODES, unsupported } from '../binding/binding.js';
import { type Scope, scopeOf } from '../binding/scope.js';
import { bindTarget } from '../expressions/bind-expression.js';
import { requireValue } from '../expressions/bind-path.js';
import type { Operand } from '../expressions/operand.js';
import { computeFields, filterRows, restrict } from '../rows/filter.js';
import { orderRows } from '../rows/order.js';
import { propertyOf, type Rows } from '../rows/rows.js';
import { searchCondition } from '../rows/search.js';
import { aggregate } from './aggregate.js';
import { concat } from './concat.js';
import { rank, slice } from './rank.js';

/** `$apply`. Inside `groupby`, each transformation works on every group by itself. */
export function transform(scope: Scope, input: Rows, transformations: readonly Transformation[]): Rows {
  let rows = input;
  let mayLackGroups = false;
  for (const transformation of transformations) {
    scope.binding.countNodes(SUBQUERY_NODES);
    rows = transformOnce(
      scope,
      rows,
      transformation,
      mayLackGroups && input.group.size > 0 ? input : undefined,
    );
    rows.from.forEach((sql) => scope.binding.bounded(sql));
    mayLackGroups ||= transformation.kind !== 'compute' && transformation.kind !== 'orderby';
  }
  return rows;
}

function transformOnce(scope: Scope, rows: Rows, step: Transformation, everyGroup?: Rows): Rows {
  switch (step.kind) {
    case 'identity':
      return rows;
    case 'filter':
      return filterRows(scope, rows, step.condition);
    case 'search':
      return restrict(scope.binding, rows, () => searchCondition(scope, rows.row, step.search));
    case 'compute':
      return computeFields(scope, rows, step.items);
    case 'orderby':
      return orderRows(scope, rows, step.items);
    case 'top':
    case 'skip':
      return slice(scope.binding, rows, step.kind, step.count);
    case 'rank':
      return rank(scope, rows, step);
    case 'aggregate':
      return aggregate(scope, rows, step.items, everyGroup);
    case 'groupby':
      return groupBy(scope, rows, step.paths, step.each);
    case 'concat': {
      const parts = step.sequences.map((sequence) => transform(scope, rows, sequence));
      return concat(scope.binding, parts, step.at);
    }
    case 'unsupported':
      throw unsupported(step.at, `${step.name} in $apply`);
  }
}

function groupBy(
  scope: Scope,
  rows: Rows,
  paths: readonly Expression[],
  each: readonly Transformation[],
): Rows {
  const keys = paths.flatMap((path) => groupingValues(scopeOf(scope, rows), path));
  const grouped = { ...rows, group: new Map([...rows.group, ...keys]) };
  const result = each.length > 0 ? transform(scope, grouped, each) : aggregate(scope, grouped, []);

  const { entity, fields } = result.row;
  const added = [...result.group].filter(([path]) => !entity?.set.properties.has(path));
  const groupOrder = [...result.group.values()].map((operand) => ({ operand, descending: false }));
  return {
    ...result,
    row: { ...result.row, fields: new Map([...added, ...fields]) },
    order: [...groupOrder, ...result.order],
    group: new Map([...result.group].filter(([path]) => rows.group.has(path))),
  };
}

/** The value at a path. To group by a related entity is to group by all of its properties. */
function groupingValues(scope: Scope, expression: Expression): [string, Operand][] {
  const steps = expression.kind === 'path' ? expression.steps : [];
  const names = steps.map((step) => (step.kind === 'name' && !/^[$@]|\./.test(step.name) ? step.name : ''));
  if (names.includes(''))
    throw mismatch(expression.at, 'groupby takes paths of properties. Compute other values first.');
  const path = names.join('/');

  const target = bindTarget(scope, expression);
  if (target.kind !== 'row') return [[path, requireValue(target, expression.at)]];
  const { row } = target;
  const properties = [...(row.entity?.set.properties.values() ?? [])];
  const values = [
    ...properties.map((property) => [property.name, propertyOf(row, property)] as const),
    ...row.fields,
  ];
  return values.map(([name, value]) => [`${path}/${name}`, value]);
}
