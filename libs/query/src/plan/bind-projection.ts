import { LanewayError } from '#errors';
import type { Navigation } from '#model';
import { errorAt, type QueryOptions, type SelectItem } from '#odata';
import { mismatch, unsupported } from '../binding/binding.js';
import type { Scope } from '../binding/scope.js';
import { unknownProperty } from '../expressions/bind-path.js';
import type { Row } from '../rows/rows.js';
import { bindExpansions, bindSelectedArray } from './bind-expansions.js';
import type { Expansion, Output, Projection } from './plan.js';

/** One level of a response: the top, or one inside `$expand`. */
export interface Level {
  readonly scope: Scope;
  readonly depth: number;
  /** The options of the levels around this one. */
  readonly outer: readonly QueryOptions[];
  readonly isReference: boolean;
}

/** `$select` and `$expand`. */
export function bindProjection(level: Level, row: Row, options: QueryOptions): Projection {
  const { isReference, scope } = level;
  const shaping = options.select ?? options.expand;
  if (shaping?.[0] && (isReference || row.value)) {
    throw errorAt(shaping[0].at, 'InvalidQueryOption', 'There are no properties to select or expand here.');
  }
  if (isReference && !row.entity?.set.key.length) {
    throw new LanewayError('InvalidPath', 'Only entities with a key have references.');
  }

  const items = (options.select ?? []).map((item) => ({ ...item, path: withoutCast(scope, row, item) }));
  const expansions: Expansion[] = [
    ...items
      .filter((item) => checkSelected(scope, row, item))
      .map((item) => bindSelectedArray(level, row, item, options)),
    ...bindExpansions(level, row, options),
  ];
  const selected = [...new Set(items.map(({ path }) => path.join('/')))];
  const isSelected = (path: string): boolean =>
    selected.length === 0 || selected.some((item) => item === '*' || `${path}/`.startsWith(`${item}/`));
  const isExpanded = (path: string): boolean =>
    expansions.some(({ name }) => `${path}/`.startsWith(`${name}/`));

  return {
    row,
    isReference,
    outputs: outputsOf(row).filter(({ path }) => isSelected(path) && !isExpanded(path)),
    links: readableNavigations(scope, row).filter(({ name }) => isSelected(name) || isExpanded(name)),
    expansions,
    selected,
  };
}

export function readableNavigations({ binding }: Scope, { entity }: Row): Navigation[] {
  return [...(entity?.set.navigations.values() ?? [])].filter(({ target }) => binding.rights.allows(target));
}

/** An item's path, without a cast to the entity's own type. */
export function withoutCast(
  { binding }: Scope,
  { entity }: Row,
  { path, at }: SelectItem,
): readonly string[] {
  const names = path.filter((name) => name !== `${binding.model.namespace}.${entity?.set.typeName}`);
  if (names.some((name) => name.startsWith('@'))) throw unsupported(at, 'selecting or expanding annotations');
  if (names.some((name) => name.endsWith('.*'))) throw unsupported(at, 'selecting operations');
  return names;
}

function outputsOf({ entity, fields }: Row): Output[] {
  const properties = [...(entity?.set.properties.values() ?? [])];
  return [
    ...properties.map(({ name, sqlName, type }) => ({
      path: name,
      sql: `${entity?.alias}.${sqlName}`,
      type,
      isDynamic: false,
    })),
    ...[...fields].map(([path, { sql, type, presence }]) => ({ path, sql, type, presence, isDynamic: true })),
  ];
}

/** Refuses an item that names nothing. Gives whether it is an array with options of its own. */
function checkSelected(scope: Scope, row: Row, { path, options, at }: SelectItem): boolean {
  const [name = '', ...rest] = path;
  const property = row.entity?.set.properties.get(name);
  const navigation = row.entity?.set.navigations.get(name);
  const hasOptions = options.written.length > 0;
  if (property?.type.edm === 'Edm.Untyped' && (rest.length > 0 || hasOptions)) {
    throw unsupported(at, 'selecting part of a JSON value');
  }
  if (property?.type.isCollection && rest.length === 0) return hasOptions;

  const isField = [...row.fields.keys()].some((field) => `${field}/`.startsWith(`${path.join('/')}/`));
  if (!isField && !property && !navigation && name !== '*')
    throw unknownProperty(scope, row, path.join('/'), at);
  if (navigation) scope.binding.rights.require(navigation.target);
  if (hasOptions || (!isField && rest.length > 0)) {
    const hint = navigation ? ` Use $expand=${name}($select=…).` : '';
    throw mismatch(at, `Nothing can be selected inside ${name}.${hint}`);
  }
  return false;
}
