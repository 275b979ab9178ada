import { LanewayError } from '#errors';
import type { QueryOptions } from '#odata';
import type { Binding } from '../binding/binding.js';
import { type Scope, topScope } from '../binding/scope.js';
import { parameter } from '../expressions/constants.js';
import { keyText } from '../paths/keys.js';
import type { PathStep, ResolvedPath } from '../paths/resolve-path.js';
import { filterRows, narrowRows, withKey } from '../rows/filter.js';
import { elementsOf, follow, rowsOf } from '../rows/navigate.js';
import { propertyOf, type Rows, singleRow } from '../rows/rows.js';
import { exists } from '../sql/clauses.js';
import { TEXT } from '../types/primitives.js';
import { allowOnly, bindCollection, COLLECTION_OPTIONS, ENTITY_OPTIONS } from './bind-collection.js';
import { bindProjection, type Level } from './bind-projection.js';
import type { Plan } from './plan.js';

const PATH = { target: 'path', position: 0 };

export function bindRequest(binding: Binding, path: ResolvedPath, options: QueryOptions): Plan {
  const { property, suffix, last } = path;
  if (suffix === '$each') throw new LanewayError('InvalidPath', '$each is for updates and deletes.');
  const scope = topScope(binding, options.aliases);
  const level: Level = { scope, depth: 0, outer: [], isReference: suffix === '$ref' };
  const { rows, parent } = bindSteps(scope, path.steps);

  if (property?.type.isCollection) {
    const items = elementsOf(binding, propertyOf(singleRow(rows), property));
    return { ...bindMany(level, items, options, suffix === '$count'), requires: exists(rows) };
  }
  if (property) {
    allowOnly(options, [], 'a property');
    return { kind: suffix === '$value' ? 'raw' : 'property', rows, property };
  }
  if (path.isCollection) {
    return { ...bindMany(level, rows, options, suffix === '$count'), requires: parent && exists(parent) };
  }
  allowOnly(options, ENTITY_OPTIONS, 'one entity');
  const computed = narrowRows(scope, rows, options);
  const projection = bindProjection(level, computed.row, options);
  return { kind: 'entity', rows: computed, projection, isEmpty: parent && leadsNowhere(parent, last) };
}

function bindMany(level: Level, rows: Rows, options: QueryOptions, isCount: boolean): Plan {
  allowOnly(options, [...COLLECTION_OPTIONS, 'skiptoken'], 'a collection');
  const collection = bindCollection(level, rows, options);
  return isCount ? { kind: 'count', rows: collection.rows } : { kind: 'collection', collection };
}

/** The rows of the last step, and those of the step before it. */
export function bindSteps(scope: Scope, steps: readonly PathStep[]): { rows: Rows; parent?: Rows } {
  const index = steps.length - 1;
  const step = steps[index];
  if (!step) throw new TypeError('A path has at least one step');
  const parent = index > 0 ? bindSteps(scope, steps.slice(0, index)).rows : undefined;
  const all =
    parent && step.navigation ? follow(scope, singleRow(parent), step.navigation) : rowsOf(scope, step.set);
  const rows = step.filters.reduce((matching, filter) => filterRows(scope, matching, filter), all);
  if (!step.key) return { rows, parent };

  const key = step.set.key.map(({ name }) =>
    parameter(scope.binding, { text: ({ path }) => keyText(path?.steps[index]?.key?.[name]) }, TEXT),
  );
  return { rows: withKey(scope.binding, rows, key, PATH), parent };
}

/** A foreign key that is set leads somewhere. If that row cannot be found, the caller may not read it: 404. */
function leadsNowhere(parent: Rows, { navigation }: PathStep): string | undefined {
  if (!navigation || navigation.isCollection) return undefined;
  const { join } = navigation;
  if (join.kind === 'link' || join.dependent === 'target') return exists(parent);
  const unset = join.pairs.map(({ from }) => `${parent.alias}.${from.sqlName} is null`);
  return exists(parent, `(${unset.join(' or ')})`);
}
