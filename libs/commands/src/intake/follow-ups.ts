import { type Caller, type FollowUp, isAdmin } from '#config';
import type { Queryable } from '#database';
import { parseUntrustedJson, stringifyJson } from '#json';
import type { Definitions, Trace } from '../command.js';
import { append } from '../journal/append.js';
import { USE_ANY_PLAN, USE_INDEXES } from '../journal/settings.js';
import type { News } from '../journal/news.js';
import { checkLaneName, namedLane } from '../lanes/lane.js';
import { partitionOf } from '../lanes/partitions.js';
import { findType, unknownType } from './command-type.js';
import { prepareCommand } from './prepare-command.js';

const HANDLER: Caller = { sub: 'laneway:handler', roles: ['admin'] };

/** Appends a command that a handler sends, in that handler's transaction, and gives its id. */
export async function sendFollowUp(
  transaction: Queryable,
  definitions: Definitions,
  followUp: FollowUp,
  { caller: sender, trace }: { readonly caller: Caller; readonly trace: Trace },
  news: News,
): Promise<string> {
  const { limits, commands } = definitions.config;
  const type = findType(definitions, followUp.type);
  if (!type) throw unknownType(followUp.type, Object.keys(commands));

  const command = await prepareCommand({
    name: followUp.type,
    type,
    payload: parseUntrustedJson(stringifyJson(followUp.payload), limits.nesting),
    // A handler may write to any set, but its caller must not get to read that row by way of the command.
    caller: type.kind === 'builtIn' && !isAdmin(sender) ? HANDLER : sender,
    lane: followUp.lane === undefined ? undefined : namedLane(checkLaneName(followUp.lane), null),
  });
  await transaction.query(USE_INDEXES);
  const [result] = await append(transaction, [{ commands: [command], trace }], limits.waitingPerLane);
  await transaction.query(USE_ANY_PLAN);
  if (result?.kind === 'refused') throw result.error;
  news.partitions.add(partitionOf(command.laneId));
  return command.id;
}
