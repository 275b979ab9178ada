import type { Catalogue, CatalogueForeignKey, CatalogueTable, Oid } from '../catalogue/catalogue.js';

/** Gives the test for `EntitySet.independentRows`. */
export function independentRowsTest(catalogue: Catalogue): (table: CatalogueTable) => boolean {
  const reactive = new Set(catalogue.reactiveTables);
  const referencing = referencingTables(catalogue.foreignKeys);
  const changedBy = referencingTables(catalogue.foreignKeys.filter((key) => key.propagates));

  return ({ id, isView }) =>
    !isView &&
    !reachedFrom(id, referencing).has(id) &&
    ![id, ...reachedFrom(id, changedBy)].some((written) => reactive.has(written));
}

function referencingTables(keys: readonly CatalogueForeignKey[]): Map<Oid, Set<Oid>> {
  const tables = new Map<Oid, Set<Oid>>();
  for (const key of keys)
    tables.set(key.targetTable, (tables.get(key.targetTable) ?? new Set<Oid>()).add(key.table));
  return tables;
}

function reachedFrom(start: Oid, edges: ReadonlyMap<Oid, ReadonlySet<Oid>>): Set<Oid> {
  const reached = new Set(edges.get(start));
  // Iterating a set also visits what is added meanwhile.
  for (const table of reached) edges.get(table)?.forEach((next) => reached.add(next));
  return reached;
}
