import { LanewayError } from '#errors';
import { isStorableText } from '#json';

/**
 * Where a page begins: `skip` rows past the row with these sort values. It holds nothing but what the caller
 * could read in that row, and is only ever used as parameters under their own rights.
 */
export interface Cursor {
  /** As Postgres prints them. Empty at the start of the collection. */
  readonly after: readonly (string | null)[];
  readonly skip: number;
}

export const START: Cursor = { after: [], skip: 0 };

/** A `$skiptoken` is the JSON array `[skip, ...after]`, in base64url. */
export function encodeCursor({ after, skip }: Cursor): string {
  return Buffer.from(JSON.stringify([String(skip), ...after])).toString('base64url');
}

export function decodeCursor(token: string): Cursor {
  let items: unknown;
  try {
    items = JSON.parse(Buffer.from(token, 'base64url').toString());
  } catch {
    throw invalidCursor();
  }
  if (!Array.isArray(items) || !items.every(isSortValue)) throw invalidCursor();
  const [skip, ...after] = items;
  if (!/^\d{1,16}$/.test(skip ?? '')) throw invalidCursor();
  return { after, skip: Number(skip) };
}

/** Cursors with the same shape get the same SQL. */
export function cursorShape({ after, skip }: Cursor): string {
  return after.map((value) => (value === null ? '0' : '1')).join('') + (skip > 0 ? '+' : '');
}

export function invalidCursor(): LanewayError {
  const message = 'The $skiptoken does not belong to this query. Follow next links as they are given.';
  return new LanewayError('InvalidSkipToken', message, { target: '$skiptoken' });
}

function isSortValue(item: unknown): item is string | null {
  return item === null || (typeof item === 'string' && isStorableText(item));
}
