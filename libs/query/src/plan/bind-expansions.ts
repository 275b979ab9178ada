import type { Navigation } from '#model';
import { errorAt, type ExpandItem, type QueryOptions, type SelectItem } from '#odata';
import { mismatch, SUBQUERY_NODES, unsupported } from '../binding/binding.js';
import { bindPath, requireValue, unknownProperty } from '../expressions/bind-path.js';
import { narrowRows } from '../rows/filter.js';
import { elementsOf, follow } from '../rows/navigate.js';
import { fieldsUnder, type Row, type Rows } from '../rows/rows.js';
import { allowOnly, bindCollection, COLLECTION_OPTIONS, ENTITY_OPTIONS } from './bind-collection.js';
import { bindProjection, type Level, readableNavigations, withoutCast } from './bind-projection.js';
import type { Expansion } from './plan.js';

export function bindExpansions(level: Level, row: Row, outer: QueryOptions): Expansion[] {
  const { scope } = level;
  const chosen = new Map<Navigation, ExpandItem>();
  let star: ExpandItem | undefined;
  for (const item of outer.expand ?? []) {
    const [name = '', ...rest] = withoutCast(scope, row, item);
    const navigation = row.entity?.set.navigations.get(name);
    if (name === '*') star = item;
    else if (!navigation) requireGrouped(level, row, name, item);
    else if (rest.length > 0) throw mismatch(item.at, `Nest expansions: ${name}($expand=${rest.join('/')}).`);
    else if (chosen.has(navigation))
      throw errorAt(item.at, 'InvalidQueryOption', `${name} is expanded twice.`);
    else chosen.set(navigation, item);
  }
  if (star) {
    allowOnly(star.options, ['levels'], '*');
    for (const navigation of readableNavigations(scope, row)) {
      if (!chosen.has(navigation)) chosen.set(navigation, star);
    }
  }
  return [...chosen].map(([navigation, item]) => bindExpansion(level, row, navigation, item, outer));
}

/** `Tags($filter=…;$top=…)` in `$select`. */
export function bindSelectedArray(level: Level, row: Row, item: SelectItem, outer: QueryOptions): Expansion {
  const { path, at, options } = item;
  const name = path.join('/');
  const array = requireValue(bindPath({ ...level.scope, row }, [{ kind: 'name', name, at }]), at);
  const rows = elementsOf(level.scope.binding, array);
  // Here `$it` is the item, as it is in a query on the array itself.
  const inner = innerLevel(level, row, { ...item, form: 'entities' }, outer);
  return bindMany({ ...inner, scope: { ...inner.scope, it: undefined } }, name, rows, options, 0);
}

function bindExpansion(
  level: Level,
  row: Row,
  navigation: Navigation,
  item: ExpandItem,
  outer: QueryOptions,
): Expansion {
  const { name, isCollection } = navigation;
  const inner = innerLevel(level, row, item, outer);
  const rows = follow(inner.scope, row, navigation);
  const levelsBelow = remainingLevels(inner, row, navigation, item);
  const options = withRecursion(item, levelsBelow);
  if (isCollection && item.form !== 'count') return bindMany(inner, name, rows, options, levelsBelow);

  const narrowed = narrowRows(inner.scope, rows, options);
  if (isCollection) return { kind: 'count', name, rows: narrowed };
  if (item.form === 'count') throw mismatch(item.at, `${name} leads to one entity, so it has no count.`);
  allowOnly(options, [...ENTITY_OPTIONS, 'filter', 'search'], `${name}, which leads to one entity`);
  return { kind: 'one', name, rows: narrowed, projection: bindProjection(inner, narrowed.row, options) };
}

function bindMany(
  level: Level,
  name: string,
  rows: Rows,
  options: QueryOptions,
  levelsBelow: number,
): Expansion {
  allowOnly(options, COLLECTION_OPTIONS, name);
  let refersOutward = false;
  const onOuterReference = (): void => {
    refersOutward = true;
    level.scope.onOuterReference?.();
  };
  const scope = level.scope.it ? { ...level.scope, onOuterReference } : level.scope;
  const collection = bindCollection({ ...level, scope }, rows, options);
  // In a link to the collection by itself, `$it` would mean another row.
  const continuation = refersOutward ? undefined : { options, outer: level.outer, levelsBelow };
  return { kind: 'many', name, collection, continuation };
}

function innerLevel(
  { scope, depth, outer }: Level,
  row: Row,
  item: ExpandItem,
  options: QueryOptions,
): Level {
  const { expandDepth } = scope.binding.limits;
  if (depth >= expandDepth) {
    throw errorAt(
      item.at,
      'LimitExceeded',
      `$expand is nested deeper than ${expandDepth} levels (limits.expandDepth).`,
    );
  }
  scope.binding.countNodes(SUBQUERY_NODES);
  const aliases = new Map([...scope.aliases, ...item.options.aliases]);
  return {
    scope: { ...scope, it: scope.it ?? row, aliases },
    depth: depth + 1,
    outer: [...outer, options],
    isReference: item.form === 'ref',
  };
}

function remainingLevels(
  { scope, depth }: Level,
  row: Row,
  navigation: Navigation,
  item: ExpandItem,
): number {
  const { levels = 1 } = item.options;
  const isRecursive = item.path.includes('*') || navigation.target === row.entity?.set;
  if (levels !== 1 && !isRecursive) {
    throw mismatch(
      item.at,
      `$levels needs a navigation that leads back to its own set, and ${navigation.name} does not.`,
    );
  }
  return levels === 'max' ? scope.binding.limits.expandDepth - depth - depthOf(item.options) : levels - 1;
}

function depthOf({ expand = [] }: QueryOptions): number {
  return Math.max(0, ...expand.map(({ options }) => 1 + depthOf(options)));
}

/** `$levels` is the item again, among its own expansions. */
function withRecursion(item: ExpandItem, levelsBelow: number): QueryOptions {
  const { options } = item;
  if (levelsBelow <= 0) return options;
  return {
    ...options,
    expand: [...(options.expand ?? []), { ...item, options: { ...options, levels: levelsBelow } }],
  };
}

/** What `groupby` took from a related entity is shown anyway, so expanding it changes nothing. */
function requireGrouped({ scope }: Level, row: Row, name: string, { at, options, form }: ExpandItem): void {
  if (fieldsUnder(row, name).size > 0) {
    if (options.written.length > 0 || form !== 'entities')
      throw unsupported(at, 'options on a grouped navigation');
  } else if (name === '$value' || row.entity?.set.properties.has(name) || row.fields.has(name)) {
    throw mismatch(at, `${name} is not a navigation, so it cannot be expanded.`);
  } else {
    throw unknownProperty(scope, row, name, at);
  }
}
