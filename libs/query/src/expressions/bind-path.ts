import { didYouMean, type LanewayError } from '#errors';
import { errorAt, excerpt, type Place, type Step } from '#odata';
import { mismatch, unsupported } from '../binding/binding.js';
import type { Scope } from '../binding/scope.js';
import { bindLooseKey, bindTotal } from '../linq/loose-data.js';
import { memberNames } from '../paths/resolve-path.js';
import { follow, rowsOf } from '../rows/navigate.js';
import { fieldsUnder, propertyOf, type Row, type Rows, singleRow } from '../rows/rows.js';
import { JSON_VALUE } from '../types/primitives.js';
import { bindTarget } from './bind-expression.js';
import { bindClaim } from './claims.js';
import { bindCollectionStep } from './collection-steps.js';
import { NULL, type Operand } from './operand.js';

/** What a path leads to. */
export type Target =
  | { readonly kind: 'value'; readonly operand: Operand }
  | { readonly kind: 'row'; readonly row: Row }
  | { readonly kind: 'rows'; readonly rows: Rows }
  | { readonly kind: 'root' };

const CLAIM_PREFIX = '@caller.';

export function bindPath(scope: Scope, steps: readonly Step[]): Target {
  const [first] = steps;
  const start = first?.kind === 'name' ? bindVariable(scope, first.name, first.at) : undefined;
  return (start ? steps.slice(1) : steps).reduce(
    (target, step) => {
      if (step.kind === 'name') return bindMember(scope, target, step.name, step.at);
      if (step.kind === 'key') return bindLooseKey(scope, target, step.name, step.at, step === first);
      if (step.kind === 'total') return bindTotal(scope, target, step.method, step.at);
      return bindCollectionStep(scope, target, step);
    },
    start ?? rowTarget(scope.row),
  );
}

export function rowTarget(row: Row): Target {
  return row.value ? { kind: 'value', operand: row.value } : { kind: 'row', row };
}

export function requireValue(target: Target, at: Place): Operand {
  if (target.kind === 'value') return target.operand;
  if (target.kind === 'rows')
    throw mismatch(at, 'This is a collection. Go on with /any(…), /all(…) or /$count.');
  throw mismatch(at, 'A value is needed here, not an entity. Name one of its properties.');
}

export function unknownProperty(scope: Scope, row: Row, name: string, at: Place): LanewayError {
  const set = row.entity?.set;
  const fields = [...row.fields.keys()].map((path) => path.split('/', 1)[0] ?? '');
  const hint = didYouMean(name, [...(set ? memberNames(set, scope.binding.rights) : []), ...fields]);
  const owner = set?.name ?? 'The result of $apply';
  return errorAt(at, 'UnknownProperty', `${owner} has no property '${excerpt(name)}'.${hint}`);
}

/** What the first name of a path stands for, unless it is a property. */
function bindVariable(scope: Scope, name: string, at: Place): Target | undefined {
  if (name === '$root') return { kind: 'root' };
  if (name === '$this') return rowTarget(scope.row);
  if (name === '$it') {
    scope.onOuterReference?.();
    return rowTarget(scope.it ?? scope.row);
  }
  if (name === '$these') {
    if (!scope.these || scope.these.group.size > 0) throw unsupported(at, '$these in this place');
    return { kind: 'rows', rows: scope.these };
  }
  if (name.startsWith('@')) return bindAlias(scope, name, at);
  const variable = scope.variables.get(name);
  return variable && rowTarget(variable);
}

function bindAlias(scope: Scope, name: string, at: Place): Target {
  const { binding, aliases, aliasDepth, ruleValues } = scope;
  if (ruleValues) {
    if (!name.startsWith(CLAIM_PREFIX)) throw mismatch(at, `A rule knows @caller.<claim>, but not ${name}.`);
    return { kind: 'value', operand: bindClaim(binding, name.slice(CLAIM_PREFIX.length)) };
  }
  if (/[.#]/.test(name)) throw unsupported(at, 'annotations in expressions');
  const expression = aliases.get(name);
  // An alias that is given no value is null.
  if (!expression) return { kind: 'value', operand: NULL };
  if (aliasDepth >= aliases.size) throw errorAt(at, 'InvalidQueryOption', `${name} is defined by itself.`);
  return bindTarget({ ...scope, aliasDepth: aliasDepth + 1 }, expression);
}

export function bindMember(scope: Scope, target: Target, name: string, at: Place): Target {
  const { binding } = scope;
  if (name.startsWith('@')) throw unsupported(at, 'annotations in expressions');
  if (name.includes('.')) {
    const row = target.kind === 'rows' ? target.rows.row : target.kind === 'row' ? target.row : undefined;
    if (name === `${binding.model.namespace}.${row?.entity?.set.typeName}`) return target;
    throw errorAt(at, 'UnknownProperty', `There is no function or derived type '${excerpt(name)}'.`);
  }
  switch (target.kind) {
    case 'row':
      return bindRowMember(scope, target.row, name, at);
    case 'rows':
      throw mismatch(at, `A collection has no '${excerpt(name)}'. Go on with /any(…), /all(…) or /$count.`);
    case 'root': {
      const set = binding.model.sets.get(name);
      if (!set) throw errorAt(at, 'UnknownProperty', `There is no set '${excerpt(name)}'.`);
      return { kind: 'rows', rows: rowsOf(scope, set) };
    }
    case 'value':
      return jsonMember(scope, target.operand, name, at);
  }
}

export function jsonMember({ binding }: Scope, { sql, type }: Operand, name: string, at: Place): Target {
  if (type.sqlName !== JSON_VALUE.sqlName) {
    throw mismatch(at, `${binding.nameOf(type)} has no property '${excerpt(name)}'.`);
  }
  const key = binding.parameters.add(() => name, 'text');
  return { kind: 'value', operand: { sql: `nullif(${sql} -> ${key}, 'null')`, type, nullable: true } };
}

function bindRowMember(scope: Scope, row: Row, name: string, at: Place): Target {
  const set = row.entity?.set;
  const hidden = scope.ruleValues && set;
  const property = set?.properties.get(name) ?? hidden?.hiddenProperties.get(name);
  if (property) {
    // Not every json value can be read as jsonb.
    if (property.type.baseName === 'json') scope.binding.hazards++;
    return { kind: 'value', operand: propertyOf(row, property) };
  }
  const navigation = set?.navigations.get(name) ?? hidden?.hiddenNavigations.get(name);
  if (navigation) {
    const rows = follow(scope, row, navigation);
    return navigation.isCollection ? { kind: 'rows', rows } : { kind: 'row', row: singleRow(rows) };
  }
  const field = row.fields.get(name);
  if (field) {
    scope.binding.hazards++;
    return { kind: 'value', operand: field };
  }
  const fields = fieldsUnder(row, name);
  if (fields.size === 0) throw unknownProperty(scope, row, name, at);
  return { kind: 'row', row: { fields } };
}
