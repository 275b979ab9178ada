import type { CatalogueColumn, CatalogueTable } from '../catalogue/catalogue.js';
import type { EntitySet, FullText, Navigation, Property } from '../model.js';
import { quoteName } from '../sql/quote.js';
import type { ColumnType, ColumnTypes } from './column-types.js';
import type { Findings } from './findings.js';
import { type Member, MemberOptions } from './member-options.js';
import { NameScope } from './names.js';
import { qualifiedName, type ServedTable } from './served-tables.js';

/** A set whose navigations are still to be added. */
export interface DraftSet {
  readonly set: EntitySet & {
    readonly navigations: Map<string, Navigation>;
    readonly hiddenNavigations: Map<string, Navigation>;
  };
  readonly table: CatalogueTable;
  readonly isHidden: boolean;
  /** By the database's names. */
  readonly columns: ReadonlyMap<string, Property>;
  /** The default names of its members. */
  readonly names: NameScope;
  readonly members: MemberOptions;
}

interface Column extends Member, ColumnType {
  readonly source: CatalogueColumn;
}

export interface DraftContext {
  readonly types: ColumnTypes;
  readonly findings: Findings;
  readonly hasIndependentRows: (table: CatalogueTable) => boolean;
}

/** Undefined where nothing of the table can be served. */
export function draftSet(served: ServedTable, context: DraftContext): DraftSet | undefined {
  const { table, name, options } = served;
  const obstacle = obstacleTo(table);
  if (obstacle) {
    if (options.hide !== true) context.findings.warn(`${qualifiedName(table)} is skipped: ${obstacle}.`);
    return undefined;
  }

  const names = new NameScope();
  const members = new MemberOptions(name, options);
  const columns = servedColumns(table, names, members, context);
  const key = keyOf(served, columns, context.findings);
  const properties = new Map(
    columns.map((column) => [column.source.name, toProperty(column, key.includes(column), members)]),
  );
  const propertiesOf = (columnNames: readonly string[]): Property[] =>
    columnNames.flatMap((columnName) => properties.get(columnName) ?? []);
  const byName = (chosen: readonly Column[]): Map<string, Property> =>
    new Map(
      propertiesOf(chosen.map(({ source }) => source.name)).map((property) => [property.name, property]),
    );

  const set: DraftSet['set'] = {
    name,
    typeName: name,
    sqlName: quoteName(table.schema, table.name),
    kind: table.isView ? 'view' : 'table',
    key: [...byName(key).values()],
    properties: byName(columns.filter((column) => !column.isHidden)),
    hiddenProperties: byName(columns.filter((column) => column.isHidden)),
    navigations: new Map(),
    hiddenNavigations: new Map(),
    storedIn: new Set([table, ...table.partitions].map((part) => quoteName(part.schema, part.name))),
    constraints: new Map(
      table.constraints
        .filter((constraint) => constraint.columns.every((column) => properties.has(column)))
        .map((constraint) => [constraint.name, propertiesOf(constraint.columns)]),
    ),
    readOnly: table.isView || key.length === 0 || options.readOnly === true,
    independentRows: context.hasIndependentRows(table),
    fullText: fullTextOf(table, columns),
    pageSize: options.pageSize,
    openColumn: [...byName(openColumnOf(served, columns, context.findings)).values()][0],
    comment: table.comment ?? undefined,
  };
  return { set, table, isHidden: options.hide === true, columns: properties, names, members };
}

/** The configured column, or none. A hidden one would give its values away through filters. */
function openColumnOf(
  { name, options }: ServedTable,
  columns: readonly Column[],
  findings: Findings,
): Column[] {
  const { openColumn } = options;
  if (openColumn === undefined) return [];
  const column = columns.find(({ spellings }) => spellings.includes(openColumn));
  if (column?.type.edm === 'Edm.Untyped' && !column.type.isCollection && !column.isHidden) return [column];
  findings.refuse(`sets.${name}.openColumn`, `${name} serves no JSON column '${openColumn}'.`);
  return [];
}

function obstacleTo(table: CatalogueTable): string | undefined {
  if (table.columns.length === 0) return 'it has no columns';
  if (!table.columns.some((column) => column.isReadable)) return 'the database role may not read it';
  return table.isPopulated ? undefined : 'it has not been populated';
}

function servedColumns(
  table: CatalogueTable,
  names: NameScope,
  members: MemberOptions,
  { types, findings }: DraftContext,
): Column[] {
  return [...names.claimAll(table.columns, (column) => column.name)].flatMap(([source, defaultName]) => {
    const member = members.column(defaultName, source.name);
    const type = source.isReadable ? types.of(source) : undefined;
    if (type) return [{ ...member, ...type, source }];

    const reason = source.isReadable ? 'its type has no faithful text' : 'the database role may not read it';
    if (!member.isHidden) findings.warn(`${qualifiedName(table)}.${source.name} is skipped: ${reason}.`);
    return [];
  });
}

/** The configured key, or else the primary key, or else the shortest unique index with no nullable column. */
function keyOf(
  { table, name, options }: ServedTable,
  columns: readonly Column[],
  findings: Findings,
): Column[] {
  const isHidden = options.hide === true;
  if (options.key) {
    const key = options.key.flatMap(
      (wanted) => columns.find((column) => column.spellings.includes(wanted)) ?? [],
    );
    for (const column of key.filter((column) => column.isHidden || !canBeKey(column))) {
      findings.refuse(
        `sets.${name}.key`,
        `'${column.name}' is hidden, an array or JSON, so it cannot be a key.`,
      );
    }
    if (new Set(key).size < key.length) findings.refuse(`sets.${name}.key`, 'it names a column twice.');
    // With a column skipped, the rest would not tell the rows apart.
    return key.length < options.key.length ? [] : key;
  }

  for (const unique of table.uniqueKeys) {
    const key = unique.columns.flatMap(
      (wanted) => columns.find(({ source }) => source.name === wanted) ?? [],
    );
    if (key.length < unique.columns.length || !key.every((column) => column.notNull && canBeKey(column)))
      continue;
    const hidden = key.find((column) => column.isHidden);
    if (!hidden) return key;
    if (unique.isPrimary) {
      findings.refuse(
        `sets.${name}.hide`,
        `'${hidden.name}' is part of the key. Name another in sets.${name}.key.`,
      );
    }
  }
  if (!isHidden) findings.warn(`${name} has no key, so it can only be listed. Name one in sets.${name}.key.`);
  return [];
}

function fullTextOf(table: CatalogueTable, columns: readonly Column[]): FullText | undefined {
  const vector = columns.find(({ type }) => type.baseName === 'tsvector' && !type.isCollection);
  if (!vector) return undefined;
  const { name, searchExpression } = vector.source;
  // A hidden vector may still be searched if it is generated, because it then holds only the row's own words.
  const shown = columns.filter(
    (column) => !column.isHidden || (column === vector && searchExpression !== null),
  );
  if (shown.length < table.columns.length) return undefined;
  const [, configuration] = /'([^']+)'::regconfig/.exec(searchExpression ?? '') ?? [];
  return { sqlName: quoteName(name), configuration };
}

function canBeKey({ type }: Column): boolean {
  return !type.isCollection && type.edm !== 'Edm.Untyped';
}

function toProperty(column: Column, isKey: boolean, members: MemberOptions): Property {
  return {
    name: column.name,
    sqlName: quoteName(column.source.name),
    type: column.type,
    nullable: !column.notNull && !isKey,
    hasDefault: column.hasDefault,
    readOnly: column.source.isGenerated || members.isReadOnly(column),
    isIndexed: column.source.isIndexed,
    domain: column.domain,
    comment: column.source.comment ?? undefined,
  };
}
