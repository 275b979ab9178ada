import { type EntitySet, operandOf, type Property, type ValueType } from '#model';
import type { Operand } from '../expressions/operand.js';
import { joinSources, select, type Source } from '../sql/clauses.js';
import { collectionOf, DECIMAL, JSON_VALUE, TEXT } from '../types/primitives.js';

export interface Entity {
  readonly set: EntitySet;
  readonly alias: string;
}

/** A value that `$compute` or `$apply` made. */
export interface Field extends Operand {
  /** After `concat`, the condition under which a row has this field at all. */
  readonly presence?: string;
}

/** One row: an entity, an item of an array, or a result of `$apply`. */
export interface Row {
  readonly entity?: Entity;
  /** The item, in an array. */
  readonly value?: Operand;
  /** By path, such as `Total` or `Customer/Country`. */
  readonly fields: ReadonlyMap<string, Field>;
  /** Where a related row is found. The row that an expression is about needs none. */
  readonly source?: Source;
}

export interface SortKey {
  readonly operand: Operand;
  readonly descending: boolean;
}

/** A collection. All SQL about its rows refers to one alias, and so stays valid when they move into a subquery. */
export interface Rows extends Source {
  readonly row: Row;
  readonly alias: string;
  /** The columns that a subquery must pass on. */
  readonly columns: readonly string[];
  /** The caller's row rule, while it stands in `where` beside their own conditions. */
  readonly rule?: string;
  readonly order: readonly SortKey[];
  /** Values that tell the rows apart. Absent where there are none, as in a view with no key. */
  readonly identity?: readonly Operand[];
  /** Inside `groupby`, the values that the rows are grouped by, by path. */
  readonly group: ReadonlyMap<string, Operand>;
}

/** The collection as the one row that it has at most. */
export function singleRow(rows: Rows): Row {
  return { ...rows.row, source: joinSources(rows) };
}

/** A column, in a form that can be compared and ordered. */
export function columnOf({ alias }: Entity, property: Property): Operand {
  const { nullable, isIndexed } = property;
  const column = `${alias}.${property.sqlName}`;
  const operand = comparableValue(column, property.type);
  const isColumn = operand.sql === column;
  return { ...operand, nullable, isColumn, isIndexed: isColumn && isIndexed };
}

export function comparableValue(sql: string, type: ValueType): Pick<Operand, 'sql' | 'type'> {
  const standIn = type.servedAsText ? TEXT : { json: JSON_VALUE, money: DECIMAL }[type.baseName];
  if (!standIn) return { sql, type };
  const plain = type.isCollection ? collectionOf(standIn) : standIn;
  return { sql: `(${operandOf(type, sql)})::${plain.sqlName}`, type: plain };
}

/** A property of an entity, wherever the entity is. */
export function propertyOf({ entity, source }: Row, property: Property): Operand {
  if (!entity) throw new TypeError('Only an entity has properties');
  const column = columnOf(entity, property);
  if (!source) return column;
  return {
    sql: `(${select(column.sql, source)})`,
    type: column.type,
    nullable: true,
    related: { source, column },
  };
}

/** The fields whose paths begin with this name, by the rest of their paths. */
export function fieldsUnder({ fields }: Row, name: string): Map<string, Field> {
  const nested = [...fields].filter(([path]) => path.startsWith(`${name}/`));
  return new Map(nested.map(([path, field]) => [path.slice(name.length + 1), field]));
}

/** Every value of a row, by path. */
export function valuesOf({ entity, fields, value }: Row): Map<string, Field> {
  if (value) return new Map([['', value]]);
  const properties = entity ? [...entity.set.properties.values()] : [];
  const columns = properties.flatMap((property) =>
    entity ? [[property.name, columnOf(entity, property)] as const] : [],
  );
  return new Map([...columns, ...fields]);
}

/**
 * The rows as a subquery under the same alias. `tail` is its order and limit. Every caller ends it with a limit
 * or an offset, past which Postgres moves no condition, so the row rule is settled inside.
 */
export function enclose(rows: Rows, tail: string, extraColumns: readonly string[] = []): Rows {
  const columns = [...rows.columns.map((column) => `${rows.alias}.${column}`), ...extraColumns];
  return { ...rows, from: [`(${select(columns, rows)}${tail}) ${rows.alias}`], where: [], rule: undefined };
}
