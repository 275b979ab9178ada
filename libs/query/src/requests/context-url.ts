import type { ResolvedPath } from '../paths/resolve-path.js';
import type { Plan, Projection } from '../plan/plan.js';
import { typeName } from '../types/primitives.js';
import type { Version } from './negotiate.js';

/** What follows `$metadata#` in the context URL. For a property, it follows the entity's address. */
export function contextFragment(plan: Plan, path: ResolvedPath, namespace: string, version: Version): string {
  if (plan.kind === 'count') return '';
  if (plan.kind !== 'collection' && plan.kind !== 'entity') return `/${encodeURI(plan.property.name)}`;
  if (path.property) return encodeURI(typeName(path.property.type, namespace));

  const projection = plan.kind === 'entity' ? plan.projection : plan.collection.projection;
  if (projection.isReference) return plan.kind === 'entity' ? '$ref' : 'Collection($ref)';
  const list = selectList(projection, version);
  return encodeURI(`${path.last.set.name}${list && `(${list})`}${plan.kind === 'entity' ? '/$entity' : ''}`);
}

function selectList({ row, selected, outputs, expansions }: Projection, version: Version): string {
  const expanded = expansions.flatMap((expansion) => {
    if (expansion.kind === 'count') return [];
    const inner = expansion.kind === 'one' ? expansion.projection : expansion.collection.projection;
    if (inner.isReference || inner.row.value) return [];
    const list = selectList(inner, version);
    // 4.0 has no way to say that all of an expanded entity is there.
    return list === '' && version === '4.0' ? [] : [`${expansion.name}(${list})`];
  });
  const dynamic = outputs.filter(({ isDynamic }) => isDynamic).map(({ path }) => path);
  const implied = row.entity && dynamic.length > 0 ? ['*', ...dynamic] : dynamic;
  return [...nested(selected.length > 0 ? selected : implied), ...expanded].join(',');
}

/** `Customer/Country` and `Customer/City` as `Customer(Country,City)`. */
function nested(paths: readonly string[]): string[] {
  return [...new Set(paths.map((path) => path.split('/', 1)[0] ?? ''))].map((name) => {
    const inner = paths
      .filter((path) => path.startsWith(`${name}/`))
      .map((path) => path.slice(name.length + 1));
    return inner.length > 0 ? `${name}(${nested(inner).join(',')})` : name;
  });
}
