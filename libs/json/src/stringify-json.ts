import { ExactNumber, RawJson } from './json-value.js';

/** `JSON.stringify`, except that exact numbers, bigints and raw JSON keep their text, and nothing is `null`. */
export function stringifyJson(value: unknown): string {
  return write(value, []) ?? 'null';
}

function write(value: unknown, ancestors: object[]): string | undefined {
  if (typeof value === 'bigint') return value.toString();
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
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

  const members: string[] = [];
  for (const [key, member] of Object.entries(value)) {
    const text = write(member, ancestors);
    if (text !== undefined) members.push(`${JSON.stringify(key)}:${text}`);
  }
  return `{${members.join(',')}}`;
}
