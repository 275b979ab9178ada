import { type Action, type Caller, LOCAL_CALLER } from '#config';
import { LanewayError, StartupError } from '#errors';
import type { EntitySet, Model } from '#model';
import { ParseContext, parseExpression, Scanner } from '#odata';
import { Binding } from '../binding/binding.js';
import { topScope } from '../binding/scope.js';
import { bindCondition } from '../expressions/bind-expression.js';
import type { Entity } from '../rows/rows.js';
import type { ClaimKind } from './claims.js';
import { type AccessConfig, Rights } from './rights.js';

export type RowRule = 'all' | 'none' | { readonly sql: string; readonly values: readonly (string | null)[] };

// The limits are for callers' queries, and may be set too low for the config's own rules.
const RULE_LIMITS = { nesting: 200, expressionNodes: 10_000 };

/**
 * The rows on which the caller may do this, as a condition on the table's `alias`. It is true for those rows,
 * and false or null for the others. Its parameters are numbered from `firstParameter`.
 */
export function rowRule(
  model: Model,
  config: AccessConfig,
  set: EntitySet,
  action: Action,
  caller: Caller,
  alias: string,
  firstParameter: number,
): RowRule {
  const rights = new Rights(config, caller);
  if (rights.grants(set, action).length === 0) return 'none';
  const binding = new Binding(model, config.limits, rights);
  const condition = ruleCondition(binding, { set, alias }, action);
  if (condition === undefined) return 'all';
  const { text, parameters } = binding.parameters.finish(condition, firstParameter);
  return { sql: text, values: parameters.map((input) => input({ caller, values: [] })) };
}

/** The rules of the caller's roles, OR-ed. Undefined where one of the roles has every row. */
export function ruleCondition(binding: Binding, entity: Entity, action: Action): string | undefined {
  const rules = binding.rights.grants(entity.set, action).map(({ rows }) => rows);
  if (!rules.every((rule) => rule !== undefined)) return undefined;
  try {
    return `(${rules.map((rule) => bindRule(binding, entity, rule)).join(' or ') || 'false'})`;
  } catch (cause) {
    // The rule was right at the start. What is wrong with it now may name hidden columns, and is for the log.
    throw new Error(`A row rule of ${entity.set.name} no longer fits the schema.`, { cause });
  }
}

/** Refuses to start on a rule that does not fit the model. */
export function checkRowRules(model: Model, config: AccessConfig): void {
  const faults = Object.entries(config.sets).flatMap(([name, { access }]) =>
    Object.entries(access).flatMap(([role, { rows }]) => {
      const set = model.sets.get(name);
      const fault = set && rows !== undefined ? faultOf(model, config, set, rows) : undefined;
      return fault === undefined ? [] : [`sets.${name}.access.${role}.rows: ${fault}`];
    }),
  );
  if (faults.length > 0) throw new StartupError(`The config has a wrong row rule.\n${faults.join('\n')}`);
}

class RightsWithEveryClaim extends Rights {
  override claimKind(): ClaimKind {
    return 'value';
  }
}

function faultOf(model: Model, config: AccessConfig, set: EntitySet, rule: string): string | undefined {
  const binding = new Binding(model, config.limits, new RightsWithEveryClaim(config, LOCAL_CALLER));
  try {
    const { parameters } = binding.parameters.finish(bindRule(binding, { set, alias: 'checked' }, rule));
    for (const input of parameters) input({ caller: LOCAL_CALLER, values: [] });
    return undefined;
  } catch (error) {
    if (error instanceof LanewayError) return error.message;
    throw error;
  }
}

function bindRule(binding: Binding, entity: Entity, rule: string): string {
  const context = new ParseContext('v4', RULE_LIMITS);
  const expression = new Scanner(rule, 'rows', context).whole(parseExpression);
  const scope = { ...topScope(binding), row: { entity, fields: new Map() }, ruleValues: context.values };
  return bindCondition(scope, expression).sql;
}
