import { prepared, type Queryable } from '#database';
import type { CommandState } from '../command.js';

const COUNT = prepared(`
  select state, count(*)::integer from laneway.admin_commands where id = any($1::uuid[]) group by state`);

/** How many of these commands are in each state. It is how a bulk replay is followed. */
export async function countStates(
  journal: Queryable,
  ids: readonly string[],
): Promise<Partial<Record<CommandState, number>>> {
  const rows = await journal.query<{ state: CommandState; count: number }>(COUNT, [ids]);
  return Object.fromEntries(rows.map(({ state, count }) => [state, count]));
}
