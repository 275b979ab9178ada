import type { Queryable } from '#database';
import { LanewayError } from '#errors';
import { type EntitySet, etagSql } from '#model';
import { rowNotFound } from './guard.js';
import type { Write } from './plan-write.js';
import { byColumn, givenRows, keyMatches } from './write-sql.js';

/** As the HTTP headers have them: `*`, or a list of ETags. */
export interface Precondition {
  readonly ifMatch?: string;
  readonly ifNoneMatch?: string;
}

export function rowExists(set: EntitySet): LanewayError {
  return new LanewayError('PreconditionFailed', `${set.name} already has this row.`, {
    target: 'If-None-Match',
  });
}

/** Locks the rows, so that they cannot change between this check and the write. */
export async function checkPreconditions(
  transaction: Queryable,
  writes: readonly Write[],
  readable: readonly boolean[] | undefined,
): Promise<void> {
  const [{ set }] = writes as [Write];
  const rows = await transaction.query<{ etag: string }>(
    `select ${etagSql(set, 't')} as etag from ${set.sqlName} as t, ${givenRows(set.key.length)}
     where ${keyMatches(set)} order by given.number for no key update of t`,
    byColumn(writes.map(({ key }) => key)),
  );
  if (rows.length < writes.length) throw rowNotFound(set);

  writes.forEach(({ precondition: { ifMatch, ifNoneMatch } = {} }, index) => {
    // An ETag is a digest of the row, so one who may not read the row must not get to test guesses at it.
    const etag = readable?.[index] === false ? undefined : rows[index]?.etag;
    if (ifNoneMatch !== undefined && matches(ifNoneMatch, etag)) throw rowExists(set);
    if (ifMatch === undefined || matches(ifMatch, etag)) return;
    const message = `The row of ${set.name} has changed since it had this ETag. Read it again.`;
    throw new LanewayError('PreconditionFailed', message, { target: 'If-Match' });
  });
}

/** OData compares ETags weakly, even for a write. */
function matches(header: string, etag: string | undefined): boolean {
  const opaque = (tag: string): string => tag.trim().replace(/^W\//, '');
  return header
    .split(',')
    .some((tag) => tag.trim() === '*' || (etag !== undefined && opaque(tag) === opaque(etag)));
}
