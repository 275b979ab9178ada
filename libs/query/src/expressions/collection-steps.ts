import { errorAt, type Place, type Step } from '#odata';
import { aggregate } from '../apply/aggregate.js';
import { mismatch } from '../binding/binding.js';
import type { Scope } from '../binding/scope.js';
import { matchKey } from '../paths/keys.js';
import { filterRows, narrowRows, restrict, withKey } from '../rows/filter.js';
import { elementsOf } from '../rows/navigate.js';
import { type Rows, singleRow } from '../rows/rows.js';
import { exists, select } from '../sql/clauses.js';
import { INT64, TEXT } from '../types/primitives.js';
import { bindCondition, bindExpression } from './bind-expression.js';
import type { Target } from './bind-path.js';
import { NULL, type Operand, predicate, UNKNOWN } from './operand.js';

/** A step of a path that applies to a collection: a key, `$count`, `$filter`, a lambda or an aggregate. */
export function bindCollectionStep(
  scope: Scope,
  target: Target,
  step: Exclude<Step, { kind: 'name' | 'key' | 'total' }>,
): Target {
  const claims = target.kind === 'value' ? target.operand.claimList?.(TEXT) : undefined;
  if (claims?.absence) return value(UNKNOWN);
  const rows = requireRows(scope, claims ? value(claims) : target, step.at);
  const inner = { ...scope, it: scope.it ?? scope.row };
  switch (step.kind) {
    case 'arguments': {
      const set = rows.row.entity?.set;
      if (!set) throw mismatch(step.at, 'Only entities have keys.');
      const key = matchKey(set, step.list).map(([, written]) => bindExpression(scope, written));
      return { kind: 'row', row: singleRow(withKey(scope.binding, rows, key, step.at)) };
    }
    case 'filter':
      return { kind: 'rows', rows: filterRows(deeper(inner, step.at), rows, step.condition) };
    case 'count': {
      const counted =
        step.options.written.length > 0 ? narrowRows(deeper(inner, step.at), rows, step.options) : rows;
      return value({ sql: `(${select('count(*)', counted)})`, type: INT64, nullable: false });
    }
    case 'aggregate': {
      const total = aggregate(deeper(inner, step.at), rows, [{ ...step.aggregation, alias: 'value' }]);
      const { sql, type, nullable } = total.row.fields.get('value') ?? NULL;
      scope.binding.hazards++;
      return value({ sql: `(${select(sql, total)})`, type, nullable });
    }
    case 'any':
    case 'all': {
      if (!step.lambda) return value(predicate(exists(rows)));
      const { variable, condition } = step.lambda;
      const variables = new Map(scope.variables).set(variable, rows.row);
      const matching = restrict(scope.binding, rows, () => {
        const { sql } = bindCondition({ ...deeper(scope, step.at), variables }, condition);
        return step.kind === 'any' ? sql : `(${sql} is not true)`;
      });
      return value(predicate(step.kind === 'any' ? exists(matching) : `(not ${exists(matching)})`));
    }
  }
}

function value(operand: Operand): Target {
  return { kind: 'value', operand };
}

export function requireRows(scope: Scope, target: Target, at: Place): Rows {
  if (target.kind === 'rows') return target.rows;
  const operand = target.kind === 'value' ? target.operand : undefined;
  if (operand?.type.isCollection || operand?.type.sqlName === 'jsonb')
    return elementsOf(scope.binding, operand);
  throw mismatch(at, 'This needs a collection before it.');
}

/** Each level of conditions on related rows multiplies the work, so they all count as lambdas. */
function deeper(scope: Scope, at: Place): Scope {
  const { lambdaDepth } = scope.binding.limits;
  if (scope.lambdaDepth >= lambdaDepth && !scope.ruleValues) {
    throw errorAt(
      at,
      'LimitExceeded',
      `Lambdas are nested deeper than ${lambdaDepth} levels (limits.lambdaDepth).`,
    );
  }
  return { ...scope, lambdaDepth: scope.lambdaDepth + 1 };
}
