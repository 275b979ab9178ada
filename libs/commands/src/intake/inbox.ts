import type { Caller } from '#config';
import type { Queryable } from '#database';
import { parseUntrustedJson } from '#json';
import type { Definitions, NewCommand } from '../command.js';
import { within } from '../deadline.js';
import type { News } from '../journal/news.js';
import { IN_INBOX, SOME_WORKER_KNOWS_TYPE } from '../lanes/conditions.js';
import { type Lane, namedLane } from '../lanes/lane.js';
import { PARTITIONS } from '../lanes/partitions.js';
import { findType } from './command-type.js';
import { prepareCommand } from './prepare-command.js';

/** `laneway.send` notifies this channel. */
export const INBOX_CHANNEL = 'laneway_inbox';

const BATCH = 200;
// The user's `input` schemas run while the transaction waits, and while every later command does.
const LONGEST_ROUTING = 1000;

interface Sent {
  readonly id: string;
  readonly type: string;
  readonly payload: string;
  readonly caller: string;
  readonly lane: string | null;
}

type Route = Lane & Pick<NewCommand, 'builtIn' | 'batchable'>;

// A type that only another worker knows is left for that one, which can work out its lane.
const TAKE = `
  select id, type, payload, caller, lane from laneway.commands c
  where ${IN_INBOX} and (c.type = any($1::text[]) or not ${SOME_WORKER_KNOWS_TYPE})
  order by position limit ${BATCH} for update skip locked`;

const PLACE = `
  update laneway.commands c
  set place = 'line', lane_id = route."laneId", lane = route.lane, built_in = route."builtIn", batchable = route.batchable
  from json_to_recordset($1) as route (id uuid, "laneId" uuid, lane text, "builtIn" boolean, batchable boolean)
  where c.id = route.id`;

/** Puts a batch of the commands that were sent from SQL into their lanes. True if more may be waiting. */
export async function routeInbox(
  transaction: Queryable,
  definitions: Definitions,
  news: News,
): Promise<boolean> {
  const sent = await transaction.query<Sent>(TAKE, [Object.keys(definitions.config.commands)]);
  if (sent.length === 0) return false;

  const routes: (Route & { id: string })[] = [];
  const deadline = performance.now() + LONGEST_ROUTING;
  for (const command of sent) {
    if (performance.now() > deadline) break;
    const { laneId, lane, laneOwner, builtIn, batchable } = await routeOf(definitions, command);
    routes.push({ id: command.id, laneId, lane, laneOwner, builtIn, batchable });
  }
  await transaction.query(PLACE, [JSON.stringify(routes)]);
  // Every partition, since any of them may have stopped short of these.
  for (const partition of PARTITIONS) news.partitions.add(partition);
  return sent.length === BATCH || routes.length < sent.length;
}

/**
 * A command that cannot be checked is routed all the same: its attempt checks it again, and says what is wrong.
 * Those of one type share a lane, since their own is not known and they may belong together.
 */
async function routeOf(definitions: Definitions, sent: Sent): Promise<Route> {
  const lane = sent.lane === null ? undefined : namedLane(sent.lane, null);
  const type = findType(definitions, sent.type);
  const unchecked = {
    ...(lane ?? namedLane(`laneway:unrouted/${sent.type}`, null)),
    builtIn: type?.kind === 'builtIn',
    batchable: false,
  };
  if (!type) return unchecked;
  try {
    const payload = parseUntrustedJson(sent.payload, definitions.config.limits.nesting);
    return await within(
      LONGEST_ROUTING,
      prepareCommand({
        name: sent.type,
        type,
        payload,
        caller: JSON.parse(sent.caller) as Caller,
        lane,
      }),
    );
  } catch {
    return unchecked;
  }
}
