import { ExactNumber, numberText } from '../http/json.js';
import { invalid } from '../laneway-error.js';

const PATH = /^[\p{IDC}\p{Cf}/]+(\$count)?$/u;

/** A value as OData writes it in an expression. No value can end the literal early. */
export function literal(value: unknown): string {
  if (typeof value === 'string') return `'${value.replaceAll("'", "''")}'`;
  if (value === null || typeof value === 'boolean') return String(value);
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof ExactNumber)
    return numberText(value);
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString();
  if (Array.isArray(value)) return `(${value.map(literal).join()})`;
  throw invalid(`A query cannot hold ${value === undefined ? 'undefined' : 'this object'}.`);
}

/** An expression with each value escaped: odata`Price lt ${most} and year(ReleasedOn) in ${years}`. */
export function odata(parts: TemplateStringsArray, ...values: unknown[]): string {
  return parts.reduce((text, part, index) => text + literal(values[index - 1]) + part);
}

/** A name, or names with slashes between. A name cannot be escaped, so anything else is refused. */
export function checkedPath(path: string): string {
  if (PATH.test(path)) return path;
  throw invalid(`'${path}' is not the name of a property.`);
}

/** What follows a set's name in the URL of one entity: `(7)`, or `(OrderId=1,No=2)`. */
export function keyPredicate(key: unknown): string {
  const written = (value: unknown): string => encodeURIComponent(literal(value));
  if (typeof key !== 'object' || !key || key instanceof Date || key instanceof ExactNumber)
    return `(${written(key)})`;
  const parts = Object.entries(key).map(([name, value]) => `${encodeURIComponent(name)}=${written(value)}`);
  return `(${parts.length === 1 ? written(Object.values(key)[0]) : parts.join()})`;
}
