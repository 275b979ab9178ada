/** What the database says of itself, before any naming or configuration. */
export interface Catalogue {
  readonly schemas: readonly string[];
  readonly tables: readonly CatalogueTable[];
  readonly types: readonly CatalogueType[];
  /** Of the whole database: a cascade may pass through tables that are not served. */
  readonly foreignKeys: readonly CatalogueForeignKey[];
  /** Tables where writing a row may run code, or be checked later than the statement. */
  readonly reactiveTables: readonly Oid[];
  /** Decimal places of `money`, which follow `lc_monetary`. */
  readonly moneyScale: number;
}

export type Oid = string;

export interface CatalogueTable {
  readonly id: Oid;
  readonly schema: string;
  readonly name: string;
  readonly isView: boolean;
  readonly isPopulated: boolean;
  readonly comment: string | null;
  readonly columns: readonly CatalogueColumn[];
  /** Column lists that no two rows share, the primary key first. */
  readonly uniqueKeys: readonly { readonly isPrimary: boolean; readonly columns: readonly string[] }[];
  /** Those of its partitions too. */
  readonly constraints: readonly { readonly name: string; readonly columns: readonly string[] }[];
  readonly partitions: readonly { readonly schema: string; readonly name: string }[];
}

export interface CatalogueColumn {
  readonly name: string;
  readonly type: Oid;
  readonly modifier: number;
  readonly notNull: boolean;
  readonly hasDefault: boolean;
  readonly isGenerated: boolean;
  readonly isReadable: boolean;
  readonly looseCollation: boolean;
  readonly isIndexed: boolean;
  /** What a generated `tsvector` is made from. */
  readonly searchExpression: string | null;
  readonly comment: string | null;
}

export interface CatalogueType {
  readonly id: Oid;
  readonly schema: string;
  readonly name: string;
  readonly kind: 'array' | 'domain' | 'enum' | 'pseudo' | 'other';
  /** An array's element, a domain's base, a range's subtype or a composite's fields. */
  readonly parts: readonly Oid[];
  readonly modifier: number;
  readonly notNull: boolean;
  readonly hasDefault: boolean;
  readonly hasBinaryForm: boolean;
  readonly delimiter: string;
  readonly extension: string | null;
  readonly labels: readonly string[];
}

export interface CatalogueForeignKey {
  readonly table: Oid;
  readonly columns: readonly string[];
  readonly targetTable: Oid;
  readonly targetColumns: readonly string[];
  readonly onDelete: 'Cascade' | 'SetNull' | 'SetDefault' | null;
  /** A change to the referenced row changes the referencing rows. */
  readonly propagates: boolean;
}
