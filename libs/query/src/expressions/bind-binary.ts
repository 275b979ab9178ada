import type { ArithmeticOperator, ComparisonOperator, Expression, ExpressionOf, Place } from '#odata';
import { type Binding, mismatch } from '../binding/binding.js';
import type { Scope } from '../binding/scope.js';
import { columnOf, type Row } from '../rows/rows.js';
import { exists, joinSources } from '../sql/clauses.js';
import { BOOLEAN } from '../types/primitives.js';
import { calculate } from './arithmetic.js';
import { bindCondition, bindExpression, bindTarget } from './bind-expression.js';
import { requireValue, type Target } from './bind-path.js';
import { compare } from './comparison.js';
import { isAmong, isMember } from './membership.js';
import { derived, type Operand, predicate } from './operand.js';

type Binary = ExpressionOf<'binary'>;

export function bindBinary(scope: Scope, expression: Binary): Operand {
  const { operator } = expression;
  if (operator === 'and' || operator === 'or') {
    const operands = chainOf(operator, expression).map((operand) => bindCondition(scope, operand));
    return derived(BOOLEAN, `(${operands.map(({ sql }) => sql).join(` ${operator} `)})`, operands);
  }

  // `a add b add c …` leans to the left as deep as it is long, so it is bound in a loop and not by recursion.
  const inner: Binary[] = [];
  let first = expression.left;
  for (; first.kind === 'binary' && first.operator !== 'and' && first.operator !== 'or'; first = first.left) {
    inner.push(first);
  }
  let left = bindTarget(scope, first);
  for (const operation of inner.reverse()) {
    left = { kind: 'value', operand: applyOperator(scope, left, operation) };
    scope.binding.bounded(left.operand.sql);
  }
  return applyOperator(scope, left, expression);
}

function applyOperator(scope: Scope, left: Target, { operator, right, at }: Binary): Operand {
  const { binding } = scope;
  switch (operator) {
    case 'eq':
    case 'ne':
    case 'gt':
    case 'ge':
    case 'lt':
    case 'le':
      return compareTargets(binding, operator, left, bindTarget(scope, right), at);
    case 'has': {
      const value = requireValue(left, at);
      if (!value.type.enum) throw mismatch(at, `has needs an enum, not ${binding.nameOf(value.type)}.`);
      // A Postgres enum holds one member, never a set of flags.
      return compare(binding, 'eq', value, bindExpression(scope, right), at);
    }
    case 'in':
      return bindIn(scope, requireValue(left, at), right, at);
    default:
      return calculate(
        binding,
        operator as ArithmeticOperator,
        requireValue(left, at),
        bindExpression(scope, right),
        at,
      );
  }
}

/** The operands of `a and b and c`, as a list. */
export function chainOf(operator: 'and' | 'or', expression: Expression): Expression[] {
  const operands: Expression[] = [];
  let rest = expression;
  for (; rest.kind === 'binary' && rest.operator === operator; rest = rest.left) operands.push(rest.right);
  return [rest, ...operands.reverse()];
}

function bindIn(scope: Scope, value: Operand, right: Expression, at: Place): Operand {
  const { binding } = scope;
  if (right.kind !== 'array') {
    const collection = bindExpression(scope, right);
    return collection.items
      ? isAmong(binding, value, collection.items, at)
      : isMember(binding, value, collection, at);
  }
  const items = right.items.map((item) => bindExpression(scope, item));
  const [only] = items.length === 1 ? items : [];
  // Brackets around one collection only group it.
  const isGrouped = only && (only.claimList ?? (only.type.isCollection && !value.type.isCollection));
  return isGrouped ? isMember(binding, value, only, at) : isAmong(binding, value, items, at);
}

function compareTargets(
  binding: Binding,
  operator: ComparisonOperator,
  left: Target,
  right: Target,
  at: Place,
): Operand {
  if (left.kind !== 'row' && right.kind === 'row') return compareTargets(binding, operator, right, left, at);
  if (left.kind !== 'row')
    return compare(binding, operator, requireValue(left, at), requireValue(right, at), at);

  const isNull = right.kind === 'value' && right.operand.absence === 'null';
  const equality = isNull ? isMissing(left.row) : right.kind === 'row' && isSame(left.row, right.row);
  if (!equality || (operator !== 'eq' && operator !== 'ne')) {
    throw mismatch(at, 'An entity can only be equal or unequal to null, or to an entity of its own set.');
  }
  return predicate(operator === 'eq' ? equality : `(not ${equality})`);
}

function isMissing(row: Row): string {
  if (row.entity) return row.source ? `(not ${exists(row.source)})` : 'false';
  return `(${[...row.fields.values()].map(({ sql }) => `${sql} is null`).join(' and ')})`;
}

function isSame(left: Row, right: Row): string | undefined {
  const [one, other] = [left.entity, right.entity];
  if (!one || one.set !== other?.set || one.set.key.length === 0) return undefined;
  const equalKeys = one.set.key.map((key) => `${columnOf(one, key).sql} = ${columnOf(other, key).sql}`);
  const both = exists(joinSources(left.source, right.source), ...equalKeys);
  return `(${both} or ${isMissing(left)} and ${isMissing(right)})`;
}
