import type { Place } from '#odata';
import { type Binding, unsupported } from '../binding/binding.js';
import { convert, requireCommonType } from '../expressions/convert.js';
import { NULL, type Operand } from '../expressions/operand.js';
import { orderByClause, totalOrder } from '../rows/order.js';
import { type Field, type Rows, valuesOf } from '../rows/rows.js';
import { select } from '../sql/clauses.js';
import { INT64 } from '../types/primitives.js';

/** The rows of each part in turn. They stay entities only if they all are. */
export function concat(binding: Binding, parts: readonly Rows[], at: Place): Rows {
  const alias = binding.tableAlias();
  const [first] = parts;
  const set = parts.every(({ row }) => row.entity) ? first?.row.entity?.set : undefined;
  const entityColumns = set && first ? first.columns.filter((column) => !column.startsWith('"#')) : [];
  const columns = [...entityColumns];
  const selected = parts.map((part) => entityColumns.map((column) => `${part.alias}.${column}`));

  /** Adds a column that each part fills in its own way. */
  function addColumn(sqlOfParts: readonly string[]): string {
    const name = binding.columnAlias();
    columns.push(name);
    selected.forEach((list, index) => list.push(`${sqlOfParts[index]} as ${name}`));
    return `${alias}.${name}`;
  }

  function merge(valuesOfParts: readonly ReadonlyMap<string, Field>[]): Map<string, Field> {
    const paths = [...new Set(valuesOfParts.flatMap((values) => [...values.keys()]))];
    if (paths.some((path) => paths.some((other) => other.startsWith(`${path}/`)))) {
      throw unsupported(at, 'one name for both a value and an object in concat');
    }
    return new Map(paths.map((path) => [path, mergeField(valuesOfParts.map((values) => values.get(path)))]));
  }

  function mergeField(fields: readonly (Field | undefined)[]): Field {
    const values = fields.map((field) => field ?? NULL);
    const type = requireCommonType(binding, values, at);
    const sql = addColumn(values.map((value) => convert(binding, value, type).sql));
    const presences = fields.map((field) => (field ? (field.presence ?? 'true') : 'false'));
    const presence = presences.every((condition) => condition === 'true') ? undefined : addColumn(presences);
    return { sql, type, nullable: values.some(({ nullable }) => nullable), presence };
  }

  const fields = merge(parts.map(({ row }) => (set ? row.fields : valuesOf(row))));
  const group = merge(parts.map((part) => part.group));
  const identity: Operand[] = [
    addColumn(parts.map((_part, index) => `${index}::int8`)),
    addColumn(parts.map((part) => `row_number() over (${orderByClause(totalOrder(part))})`)),
  ].map((sql) => ({ sql, type: INT64, nullable: false }));

  const selects = parts.map((part, index) => binding.bounded(select(selected[index] ?? [], part)));
  return {
    row: { entity: set && { set, alias }, fields },
    alias,
    from: [`(${selects.join(' union all ')} offset 0) ${alias}`],
    where: [],
    columns,
    order: [],
    identity,
    group,
  };
}
