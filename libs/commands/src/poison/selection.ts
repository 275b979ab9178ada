import type { Queryable } from '#database';

/** Poisoned commands, by `ids` or else by `cause`: the oldest `limit` of them. */
export interface Selection {
  readonly ids?: readonly string[];
  readonly cause?: string;
  readonly limit?: number;
}

/** Locks those of the selected commands that are still poisoned, and gives their ids, the oldest first. */
export async function lockSelection(
  transaction: Queryable,
  { ids, cause, limit }: Selection,
): Promise<string[]> {
  const chosen = await transaction.query<{ id: string }>(
    `select id from laneway.commands
     where state = 'poisoned' and ${ids ? 'id = any($1::uuid[])' : 'cause = $1'}
     order by position limit $2 for update`,
    [ids ?? cause, limit],
  );
  return chosen.map(({ id }) => id);
}
