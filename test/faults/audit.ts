import type { Cluster } from './cluster.js';

export const FLAWLESS = { lost: 0, twice: 0, outOfOrder: 0, neverSent: 0 };

/** Holds what the log says was applied against what was acknowledged. It trusts nothing in the journal. */
export async function audit({ shop }: Cluster, acknowledged: Map<string, number>) {
  const rows = await shop.sql<{ lane: string; applied: number[] }>(
    `select lane, array_agg(n order by seq) as applied from log where lane like 'counters/%' group by lane`,
  );
  const logs = new Map(rows.map(({ lane, applied }) => [lane, applied]));
  const found = { ...FLAWLESS };
  for (const lane of new Set([...acknowledged.keys(), ...logs.keys()])) {
    const [applied, count] = [logs.get(lane) ?? [], acknowledged.get(lane) ?? 0];
    const distinct = [...new Set(applied)];
    found.lost += count - distinct.filter((n) => n < count).length;
    found.twice += applied.length - distinct.length;
    found.outOfOrder += applied.filter((n, index) => index > 0 && n < applied[index - 1]).length;
    found.neverSent += distinct.filter((n) => n >= count).length;
  }
  return found;
}

/** How many of the commands accepted so far, or up to `position`, are still in a lane. */
export async function unfinished({ shop }: Cluster, position = Number.MAX_SAFE_INTEGER) {
  const [{ count }] = await shop.sql<{ count: number }>(
    'select count(*)::int from laneway.commands where place is not null and position <= $1',
    [position],
  );
  return count;
}
