import { ExactNumber, keyPredicate, parseJson, stringifyJson } from '#client';
import { addressOf } from '../shell/addresses.js';
import type { EntitySet, Property } from './sets.js';

export type Row = Readonly<Record<string, unknown>>;

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;

/** A value as it is shown and edited. No digit is lost on the way there or back. */
export function textOf(value: unknown, { kind, isList, scale }: Property): string | null {
  if (value === null || value === undefined) return null;
  if (isList || kind === 'json' || typeof value !== 'string') {
    const text = stringifyJson(value);
    const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(text) ?? [];
    return scale && whole ? `${whole}.${fraction.padEnd(scale, '0')}` : text;
  }
  return value;
}

/** The reverse of `textOf`. Text that does not fit its type is sent as it is, for the gateway to say what is wrong. */
export function valueOf(text: string | null, { name, kind, isList }: Property): unknown {
  if (text === null) return null;
  if (isList || kind === 'json') {
    try {
      return parseJson(text);
    } catch (error) {
      throw new Error(`${name} is not JSON. ${(error as Error).message}`, { cause: error });
    }
  }
  if (kind === 'boolean') return text === 'true';
  return kind === 'number' && NUMBER.test(text.trim()) ? new ExactNumber(text.trim()) : text;
}

/** A row's key as it stands in the dashboard's URLs. */
function keyOf(row: Row, { key }: EntitySet): string {
  return stringifyJson(Object.fromEntries(key.map((name) => [name, row[name]])));
}

export function rowAddress(row: Row, set: EntitySet): string {
  return addressOf('row', { set: set.name, key: keyOf(row, set) });
}

/** `Albums(7)`, encoded for a URL. */
export function entityPath(set: string, key: string): string {
  return encodeURIComponent(set) + keyPredicate(parseJson(key));
}

export function rowName(set: string, key: string): string {
  return decodeURIComponent(entityPath(set, key));
}

export function isKey(text: string): boolean {
  try {
    return entityPath('', text) !== '()';
  } catch {
    return false;
  }
}
