import type { EntitySet, JoinPair, LinkJoin, Navigation } from '#model';
import { ruleCondition } from '../access/row-rule.js';
import type { Binding } from '../binding/binding.js';
import type { Scope } from '../binding/scope.js';
import type { Operand } from '../expressions/operand.js';
import { exists } from '../sql/clauses.js';
import { elementOf, INT64 } from '../types/primitives.js';
import { columnOf, comparableValue, type Entity, type Row, type Rows } from './rows.js';

/**
 * The rows of a set that the caller may read. Every table enters a query through here, so the rules hold
 * wherever a set is reached.
 */
export function rowsOf({ binding, ruleValues }: Scope, set: EntitySet): Rows {
  const entity = { set, alias: binding.tableAlias() };
  if (!ruleValues) binding.rights.require(set);
  const rule = ruleValues ? undefined : ruleCondition(binding, entity, 'read');
  const joined = [...set.navigations.values()].flatMap(({ join }) =>
    join.kind === 'link' ? join.near : join.pairs,
  );
  const properties = [...set.properties.values(), ...joined.map(({ from }) => from)];
  return {
    row: { entity, fields: new Map() },
    alias: entity.alias,
    from: [`${set.sqlName} ${entity.alias}`],
    where: rule ? [rule] : [],
    columns: [...new Set(properties.map(({ sqlName }) => sqlName))],
    rule,
    order: [],
    identity: set.key.length > 0 ? set.key.map((property) => columnOf(entity, property)) : undefined,
    group: new Map(),
  };
}

/** The rows that a navigation leads to from one row. */
export function follow(scope: Scope, { entity, source }: Row, { target, join }: Navigation): Rows {
  if (!entity) throw new TypeError('Only an entity has navigations');
  const rows = rowsOf(scope, target);
  const conditions =
    join.kind === 'direct'
      ? equalities(join.pairs, entity.alias, rows.alias)
      : [linkCondition(scope, join, entity, rows.alias)];
  return { ...rows, where: [...rows.where, ...(source ? [exists(source, ...conditions)] : conditions)] };
}

/** The items of an array, or of a JSON value that is one. */
export function elementsOf(binding: Binding, { sql, type }: Operand): Rows {
  const alias = binding.tableAlias();
  const items = type.isCollection ? `unnest(${sql})` : `jsonb_path_query(${sql}, 'strict $[*]', '{}', true)`;
  const value = { ...comparableValue(`${alias}.item`, elementOf(type)), nullable: true };
  return {
    row: { value, fields: new Map() },
    alias,
    from: [`${items} with ordinality ${alias}(item, place)`],
    where: [],
    columns: ['item', 'place'],
    order: [],
    identity: [{ sql: `${alias}.place`, type: INT64, nullable: false }],
    group: new Map(),
  };
}

/** A link table needs no grant of its own, but a row rule on it hides the links that it does not match. */
function linkCondition(scope: Scope, join: LinkJoin, source: Entity, targetAlias: string): string {
  const { binding } = scope;
  const link = { set: join.link, alias: binding.tableAlias() };
  const isRuled = !scope.ruleValues && binding.rights.allows(link.set);
  const rule = isRuled ? ruleCondition(binding, link, 'read') : undefined;
  return exists(
    { from: [`${join.sqlName} ${link.alias}`], where: rule ? [rule] : [] },
    ...equalities(join.near, source.alias, link.alias),
    ...equalities(join.far, link.alias, targetAlias),
  );
}

function equalities(pairs: readonly JoinPair[], fromAlias: string, toAlias: string): string[] {
  return pairs.map(({ from, to }) => `${toAlias}.${to.sqlName} = ${fromAlias}.${from.sqlName}`);
}
