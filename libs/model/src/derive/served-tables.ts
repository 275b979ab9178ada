import type { SetOptions } from '#config';
import { didYouMean } from '#errors';
import type { CatalogueTable } from '../catalogue/catalogue.js';
import { DEFAULT_SET_OPTIONS } from './default-options.js';
import type { Findings } from './findings.js';
import { isIdentifier, NameScope } from './names.js';

/** A table or view, with the name and the options of its set. */
export interface ServedTable {
  readonly table: CatalogueTable;
  readonly name: string;
  readonly options: SetOptions;
}

export const IDENTIFIER_RULE = 'letters, digits and underscores, no digit first, and at most 63 bytes';

// Told by their columns too, because the user may have a table of the same name.
const TYPEORM_TABLES = new Map([
  ['migrations', 'id,timestamp,name'],
  ['typeorm_metadata', 'type,database,schema,table,name,value'],
  ['query-result-cache', 'id,identifier,time,duration,query,result'],
]);

export function qualifiedName(table: CatalogueTable): string {
  return `${table.schema}.${table.name}`;
}

/** Pairs the tables with their entries in `sets`, and names those that have none. */
export function servedTables(
  all: readonly CatalogueTable[],
  sets: Readonly<Record<string, SetOptions>>,
  findings: Findings,
): ServedTable[] {
  const tables = all.filter((table) => !isBookkeeping(table));
  const entries = new Map(Object.entries(sets));
  const renamed = renamedTables(tables, entries, findings);
  const names = new NameScope(renamed.values()).claimAll(
    tables.filter((table) => !renamed.has(table)),
    (table) => table.name,
    (table) => `${table.schema}_${table.name}`,
  );

  const defaultNames = new Set(names.values());
  for (const [name, options] of entries) {
    if (options.table !== undefined || defaultNames.has(name)) continue;
    findings.refuse(
      `sets.${name}`,
      `no table or view is served as '${name}'.${didYouMean(name, defaultNames)}`,
    );
  }
  return tables.map((table) => {
    const name = renamed.get(table) ?? names.get(table) ?? table.name;
    return { table, name, options: entries.get(name) ?? DEFAULT_SET_OPTIONS };
  });
}

function isBookkeeping(table: CatalogueTable): boolean {
  return TYPEORM_TABLES.get(table.name) === table.columns.map((column) => column.name).join();
}

function renamedTables(
  tables: readonly CatalogueTable[],
  entries: ReadonlyMap<string, SetOptions>,
  findings: Findings,
): Map<CatalogueTable, string> {
  const renamed = new Map<CatalogueTable, string>();
  for (const [name, { table: wanted }] of entries) {
    if (wanted === undefined) continue;
    if (!isIdentifier(name)) findings.refuse(`sets.${name}`, `a set's name takes ${IDENTIFIER_RULE}.`);

    const path = `sets.${name}.table`;
    const matches = tables.filter((table) => table.name === wanted || qualifiedName(table) === wanted);
    const [table] = matches;
    if (!table) {
      const known = tables.flatMap((candidate) => [candidate.name, qualifiedName(candidate)]);
      findings.refuse(path, `there is no table or view '${wanted}'.${didYouMean(wanted, known)}`);
    } else if (matches.length > 1) {
      findings.refuse(path, `'${wanted}' could be ${matches.map(qualifiedName).join(' or ')}. Say which.`);
    } else if (renamed.has(table)) {
      // Two names for one table would give one row two lanes.
      findings.refuse(path, `'${wanted}' is already served as '${renamed.get(table)}'.`);
    } else {
      renamed.set(table, name);
    }
  }
  return renamed;
}
