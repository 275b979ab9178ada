import { ExactNumber, RawJson } from './json-value.js';

const ORDINARY_DEPTH = 16;
const MAY_BE_ESCAPED = /[^ !#-[\]-~]/;

/** `JSON.stringify`, except that exact numbers, bigints and raw JSON keep their text, and nothing is `null`. */
export function stringifyJson(value: unknown): string {
  if (typeof value === 'object' && isOrdinary(value, 0)) return JSON.stringify(value);
  return write(value, []) ?? 'null';
}

/** Whether it is shallow, and holds nothing that `JSON.stringify` would write otherwise. */
function isOrdinary(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'bigint';
  if (depth === ORDINARY_DEPTH || 'toJSON' in value) return false;
  if (Array.isArray(value)) return value.every((item) => isOrdinary(item, depth + 1));
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  for (const key in value) if (!isOrdinary((value as Record<string, unknown>)[key], depth + 1)) return false;
  return true;
}

function write(value: unknown, ancestors: object[]): string | undefined {
  if (typeof value === 'string') return quote(value);
  if (value === null) return 'null';
  if (typeof value === 'bigint') return value.toString();
  if (typeof value !== 'object') return JSON.stringify(value);
  if (value instanceof ExactNumber || value instanceof RawJson) return value.text;
  if (ancestors.includes(value)) throw new TypeError('The value refers to itself');

  ancestors.push(value);
  const text = writeObject(value, ancestors);
  ancestors.pop();
  return text;
}

function writeObject(value: object, ancestors: object[]): string | undefined {
  if ('toJSON' in value && typeof value.toJSON === 'function') {
    return write((value as { toJSON(): unknown }).toJSON(), ancestors);
  }
  if (Array.isArray(value))
    return `[${Array.from(value, (item) => write(item, ancestors) ?? 'null').join(',')}]`;

  let members = '';
  for (const key of Object.keys(value)) {
    const text = write((value as Record<string, unknown>)[key], ancestors);
    if (text !== undefined) members += `${members && ','}${quote(key)}:${text}`;
  }
  return `{${members}}`;
}

/** A call of `JSON.stringify` takes several times as long as the test. */
function quote(text: string): string {
  return text.length > 100 || MAY_BE_ESCAPED.test(text) ? JSON.stringify(text) : `"${text}"`;
}
