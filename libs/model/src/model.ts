/** What Laneway serves of a database. A model never changes: a changed schema gives a new one. */
export interface Model {
  /** The CSDL namespace of the entity types and enums. */
  readonly namespace: string;
  /** Differs whenever the served schema does. Part of the key of anything cached per model. */
  readonly version: string;
  /** The name of the CSDL entity container. */
  readonly containerName: string;
  /** Hidden sets are not here. Only a hidden navigation leads to one. */
  readonly sets: ReadonlyMap<string, EntitySet>;
  /** The user's commands, by their names as OData actions. */
  readonly actions: ReadonlyMap<string, CommandAction>;
  /** What could not be served, and why. For the operator's log, never for callers. */
  readonly warnings: readonly string[];
}

export type JsonSchema = Readonly<Record<string, unknown>>;

export interface CommandAction {
  readonly name: string;
  readonly commandType: string;
  /** Of the payload, where the command's `input` offers one. */
  readonly schema?: JsonSchema;
  /** The payload's members. Absent where they are not known: the action then has the one parameter `payload`. */
  readonly parameters?: readonly ActionParameter[];
}

export interface ActionParameter {
  readonly name: string;
  readonly edm: EdmType;
  readonly isCollection: boolean;
  readonly nullable: boolean;
  readonly required: boolean;
}

export interface EntitySet {
  readonly name: string;
  /** The name of its entity type, without the namespace. */
  readonly typeName: string;
  /** The table or view as SQL, quoted and with its schema. */
  readonly sqlName: string;
  readonly kind: 'table' | 'view';
  /** Empty where the table or view has no key: such a set can be listed, but not addressed or written. */
  readonly key: readonly Property[];
  /** What callers see, in column order. Hidden columns are not here. */
  readonly properties: ReadonlyMap<string, Property>;
  /** Columns that only row rules and validators may use. */
  readonly hiddenProperties: ReadonlyMap<string, Property>;
  readonly navigations: ReadonlyMap<string, Navigation>;
  /** Navigations that only row rules may use: hidden ones, and those over a hidden column or set. */
  readonly hiddenNavigations: ReadonlyMap<string, Navigation>;
  /** The `sqlName` of the table and of each partition, under which the database reports a violation. */
  readonly storedIn: ReadonlySet<string>;
  /** The columns of each constraint and unique index, by its name. */
  readonly constraints: ReadonlyMap<string, readonly Property[]>;
  readonly readOnly: boolean;
  /**
   * Whether one statement over several rows does just what a statement for each row would. It does not where
   * a trigger, a rule, a deferrable constraint or a chain of foreign keys back to the table is involved.
   */
  readonly independentRows: boolean;
  /** Its `tsvector` column. Absent where that might hold words which callers may not see. */
  readonly fullText?: FullText;
  /** The rows in a page of this set, where the config gives it a limit of its own. */
  readonly pageSize?: number;
  /** The JSON column whose keys `[Name]` stands for on /api. */
  readonly openColumn?: Property;
  readonly comment?: string;
}

export interface FullText {
  /** The column as SQL, quoted. */
  readonly sqlName: string;
  /** The text search configuration that the column is generated with, such as `english`. */
  readonly configuration?: string;
}

export interface Property {
  readonly name: string;
  /** The column as SQL, quoted. */
  readonly sqlName: string;
  readonly type: ValueType;
  readonly nullable: boolean;
  /** The database supplies a value when none is given. */
  readonly hasDefault: boolean;
  /** Callers cannot write it: generated always, or `readOnly` in the config. */
  readonly readOnly: boolean;
  /** It leads a B-tree index over all the rows. */
  readonly isIndexed?: boolean;
  /** The column's domain as SQL, under which the database reports a violation of the domain's checks. */
  readonly domain?: string;
  readonly comment?: string;
}

export type EdmType =
  | 'Edm.Binary'
  | 'Edm.Boolean'
  | 'Edm.Date'
  | 'Edm.DateTimeOffset'
  | 'Edm.Decimal'
  | 'Edm.Double'
  | 'Edm.Duration'
  | 'Edm.Guid'
  | 'Edm.Int16'
  | 'Edm.Int32'
  | 'Edm.Int64'
  | 'Edm.Single'
  | 'Edm.String'
  | 'Edm.TimeOfDay'
  | 'Edm.Untyped';

export interface ValueType {
  /** Of each element, for an array. An enum is `Edm.String` with `enum` set; JSON is `Edm.Untyped`. */
  readonly edm: EdmType;
  readonly isCollection: boolean;
  /** The catalogue's name for the element type under any domain: `int4`, `timestamp`, `citext`, `jsonb`. */
  readonly baseName: string;
  /** What a parameter for the whole column is cast to. It has no length and no domain, so it cuts nothing. */
  readonly sqlName: string;
  readonly enum?: EnumType;
  readonly maxLength?: number;
  /** Digits of a decimal, or decimal places of the seconds of a time, an instant or a duration. */
  readonly precision?: number;
  readonly scale?: number;
  /** Of an interval that is declared to keep nothing finer. */
  readonly smallestUnit?: 'year' | 'month' | 'day' | 'hour' | 'minute';
  /** A type that OData lacks, served as its text. It may have no equality or order: see `operandOf`. */
  readonly servedAsText?: boolean;
  /** The type, or a part of it, has no binary output function. */
  readonly lacksBinaryForm?: boolean;
  /** Between the elements of an array's text, where that is not a comma. */
  readonly delimiter?: string;
  /** Its collation is nondeterministic, so texts that differ may be equal. */
  readonly looseCollation?: boolean;
}

export interface EnumType {
  /** Without the namespace. */
  readonly name: string;
  /** The labels, in the enum's order. */
  readonly members: readonly string[];
}

export interface Navigation {
  readonly name: string;
  readonly target: EntitySet;
  readonly isCollection: boolean;
  /** Whether a to-one may lead nowhere. */
  readonly nullable: boolean;
  /** The navigation that leads back. */
  readonly partner?: string;
  readonly join: DirectJoin | LinkJoin;
}

/** Equal columns, one on each side of a join. */
export interface JoinPair {
  readonly from: Property;
  readonly to: Property;
}

export interface DirectJoin {
  readonly kind: 'direct';
  /** Which side holds the foreign key. */
  readonly dependent: 'source' | 'target';
  /** From the source to the target. */
  readonly pairs: readonly JoinPair[];
  /** What becomes of the dependent rows when their principal is deleted. Absent where that is refused. */
  readonly onDelete?: 'Cascade' | 'SetNull' | 'SetDefault';
}

export interface LinkJoin {
  readonly kind: 'link';
  /** The link table as SQL, quoted and with its schema. */
  readonly sqlName: string;
  /** The link table as a set. Without a key, it may hold a pair twice. */
  readonly link: EntitySet;
  /** From the source to the link table. */
  readonly near: readonly JoinPair[];
  /** From the link table to the target. */
  readonly far: readonly JoinPair[];
}
