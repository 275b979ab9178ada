import type { Expression, ExpressionOf } from '#odata';
import { mismatch, unsupported } from '../binding/binding.js';
import { descend, type Scope, slotInput } from '../binding/scope.js';
import { callFunction, isInfallible } from '../functions/call-function.js';
import { familyOf } from '../types/families.js';
import { BOOLEAN, collectionOf, JSON_VALUE, primitive } from '../types/primitives.js';
import { negate } from './arithmetic.js';
import { bindBinary } from './bind-binary.js';
import { bindPath, requireValue, type Target } from './bind-path.js';
import { bindTypeTest } from './bind-type-test.js';
import { namedType } from './casts.js';
import { commonType } from './common-type.js';
import { parameter } from './constants.js';
import { arrayOf, convert, requireCommonType, toJson } from './convert.js';
import { derived, NULL, type Operand, truth, UNKNOWN } from './operand.js';

/** An expression that has a value. */
export function bindExpression(scope: Scope, expression: Expression): Operand {
  return requireValue(bindTarget(scope, expression), expression.at);
}

/** An expression that is true, false or null. */
export function bindCondition(scope: Scope, expression: Expression): Operand {
  const operand = bindExpression(scope, expression);
  const family = operand.type.isCollection ? undefined : familyOf(operand.type);
  if (family === 'boolean' || family === 'json' || operand.absence || operand.claimList) {
    return convert(scope.binding, operand, BOOLEAN);
  }
  throw mismatch(expression.at, `A condition is needed here, not ${scope.binding.nameOf(operand.type)}.`);
}

/** Any expression, be it a value, an entity or a collection. */
export function bindTarget(outer: Scope, expression: Expression): Target {
  const scope = descend(outer, expression.at);
  const { binding } = scope;
  if (!scope.ruleValues) binding.countNodes(expression.kind === 'path' ? expression.steps.length : 1);
  if (canFail(expression)) binding.hazards++;
  const target: Target =
    expression.kind === 'path'
      ? bindPath(scope, expression.steps)
      : { kind: 'value', operand: bindOperation(scope, expression) };
  if (target.kind === 'value') binding.bounded(target.operand.sql);
  return target;
}

function bindOperation(scope: Scope, expression: Exclude<Expression, { kind: 'path' }>): Operand {
  const { binding } = scope;
  const { at } = expression;
  switch (expression.kind) {
    case 'null':
      return NULL;
    case 'boolean':
      return truth(expression.value);
    case 'literal': {
      const { slot, type, isSubMicrosecond } = expression;
      return parameter(binding, { text: slotInput(scope, slot), at, isSubMicrosecond }, primitive(type));
    }
    case 'enum': {
      const type = namedType(binding, expression.typeName, at);
      return parameter(binding, { text: slotInput(scope, expression.slot), at }, type);
    }
    case 'geo':
      throw unsupported(at, 'geographic values');
    case 'array':
      return bindArray(scope, expression);
    case 'object':
      return bindObject(scope, expression);
    case 'not': {
      const operand = bindCondition(scope, expression.operand);
      return derived(BOOLEAN, `(not ${operand.sql})`, [operand]);
    }
    case 'negate':
      return withOperands(scope, [expression.operand], ([operand = NULL]) => negate(binding, operand, at));
    case 'binary':
      return bindBinary(scope, expression);
    case 'call':
      if (/^(?:geo\.|isdefined)/.test(expression.name)) throw unsupported(at, expression.name);
      return withOperands(scope, expression.operands, (operands) =>
        callFunction({ binding, name: expression.name, operands, at }),
      );
    case 'case':
      return bindCase(scope, expression);
    case 'cast':
    case 'isof':
      return bindTypeTest(scope, expression);
  }
}

/** What is computed from a claim that the caller lacks is as unknown as the claim. */
function withOperands(
  scope: Scope,
  expressions: readonly Expression[],
  compute: (operands: Operand[]) => Operand,
): Operand {
  const operands = expressions.map((expression) => bindExpression(scope, expression));
  return operands.some(({ absence }) => absence === 'unknown') ? UNKNOWN : compute(operands);
}

/** Operators count their own hazards. */
function canFail(expression: Expression): boolean {
  if (expression.kind === 'call') return !isInfallible(expression.name);
  return !['null', 'boolean', 'literal', 'enum', 'array', 'not', 'binary', 'path'].includes(expression.kind);
}

function bindArray(scope: Scope, expression: ExpressionOf<'array'>): Operand {
  return withOperands(scope, expression.items, (items) => {
    const element = commonType(items);
    if (element && !element.isCollection) return arrayOf(scope.binding, items, collectionOf(element));
    const elements = items.map((item) => toJson(scope.binding, item).sql);
    return derived(JSON_VALUE, `to_jsonb(array[${elements.join(', ')}])`, items);
  });
}

function bindObject(scope: Scope, { members }: ExpressionOf<'object'>): Operand {
  const { binding } = scope;
  const values = members.map(({ value }) => value);
  return withOperands(scope, values, (operands) => {
    const objects = members.map(({ name }, index) => {
      const key = binding.parameters.add(slotInput(scope, name), 'text');
      return `jsonb_build_object(${key}, ${toJson(binding, operands[index] ?? NULL).sql})`;
    });
    return derived(JSON_VALUE, `(${["'{}'::jsonb", ...objects].join(' || ')})`, operands);
  });
}

function bindCase(scope: Scope, { branches, at }: ExpressionOf<'case'>): Operand {
  const { binding } = scope;
  const conditions = branches.map(({ condition }) => bindCondition(scope, condition));
  const results = branches.map(({ value }) => value);
  return withOperands(scope, results, (values) => {
    const type = requireCommonType(binding, values, at);
    const arms = values.map(
      (value, index) => `when ${conditions[index]?.sql} then ${convert(binding, value, type).sql}`,
    );
    return { ...derived(type, `(case ${arms.join(' ')} end)`, [...conditions, ...values]), nullable: true };
  });
}
