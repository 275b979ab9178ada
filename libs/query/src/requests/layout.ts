import type { EntitySet, Property, ValueType } from '#model';
import type { ResolvedPath } from '../paths/resolve-path.js';
import type { Plan, Projection } from '../plan/plan.js';

/** What an answer holds, for a front end that writes it in another format than JSON. */
export interface Layout {
  readonly set: EntitySet;
  /** Where the path ends in one. */
  readonly property?: Property;
  readonly isCollection: boolean;
  readonly columns: readonly Column[];
}

export interface Column {
  /** The names that lead to it in a row's JSON. None where the row is the value itself. */
  readonly path: readonly string[];
  /** Absent for what is expanded. */
  readonly type?: ValueType;
}

export function layoutOf(plan: Plan, { last, property }: ResolvedPath): Layout {
  return { set: last.set, property, isCollection: plan.kind === 'collection', columns: columnsOf(plan) };
}

function columnsOf(plan: Plan): Column[] {
  if (plan.kind === 'collection') return projectedColumns(plan.collection.projection);
  if (plan.kind === 'entity') return projectedColumns(plan.projection);
  return [{ path: [], type: plan.kind === 'count' ? undefined : plan.property.type }];
}

function projectedColumns({ row, isReference, outputs, expansions }: Projection): Column[] {
  if (row.value) return [{ path: [], type: row.value.type }];
  if (isReference) return [{ path: ['@odata.id'] }];
  const expanded = expansions.flatMap((expansion) => {
    const count = `${expansion.name}@odata.count`;
    if (expansion.kind === 'count') return [count];
    return expansion.kind === 'many' && expansion.collection.isCounted
      ? [count, expansion.name]
      : [expansion.name];
  });
  return [
    ...outputs.map(({ path, type }) => ({ path: path.split('/'), type })),
    ...expanded.map((name) => ({ path: [name] })),
  ];
}
