import type { Caller } from '#config';
import type { Queryable } from '#database';
import { type ErrorDetail, LanewayError, validationFailed } from '#errors';
import type { Json } from '#json';
import type { Definitions, NewCommand } from '../command.js';
import { isUuid } from '../journal/digest.js';
import { type Lane, namedLane } from '../lanes/lane.js';
import { permittedType } from './permission.js';
import { type CommandRequest, type LaneDefaults, readCommandRequest } from './command-request.js';
import { prepareCommand } from './prepare-command.js';
import { invalidReference, replaceReferences } from './references.js';

type Referred = Lane & { readonly id: string };

export interface Intake {
  readonly journal: Queryable;
  readonly definitions: Definitions;
  readonly caller: Caller;
}

/** Checks one of a caller's commands. `earlier` are those before it, where it is part of an array. */
export async function prepareRequest(
  intake: Intake,
  request: CommandRequest,
  earlier?: readonly (NewCommand | undefined)[],
): Promise<NewCommand> {
  const { definitions, caller } = intake;
  const type = permittedType(definitions, request.type, caller);
  const lane = request.lane === undefined ? undefined : namedLane(request.lane, caller.sub);
  // Anywhere else, `$result` is ordinary data.
  const linked =
    earlier || lane ? await link(intake, request.payload, earlier ?? []) : { payload: request.payload };
  return prepareCommand({ name: request.type, type, caller, lane, halts: request.halts, ...linked });
}

/** Checks an array of commands. One error lists every bad field of them all, each under its command's index. */
export async function prepareArray(
  intake: Intake,
  bodies: readonly Json[],
  defaults: LaneDefaults,
): Promise<NewCommand[]> {
  const { commandsPerRequest } = intake.definitions.config.limits;
  if (bodies.length > commandsPerRequest) {
    const message = `A request may hold ${commandsPerRequest} commands, not ${bodies.length} (limits.commandsPerRequest).`;
    throw new LanewayError('LimitExceeded', message);
  }
  const commands: (NewCommand | undefined)[] = [];
  const details: ErrorDetail[] = [];
  for (const [index, body] of bodies.entries()) {
    try {
      commands.push(await prepareRequest(intake, readCommandRequest(body, defaults), commands));
    } catch (error) {
      if (!(error instanceof LanewayError) || error.status !== 400) throw error;
      commands.push(undefined);
      for (const detail of error.details.length > 0 ? error.details : [error])
        details.push(underIndex(index, detail));
    }
  }
  if (details.length > 0) throw validationFailed(details);
  return commands.filter((command) => command !== undefined);
}

function underIndex(index: number, { code, message, target }: ErrorDetail): ErrorDetail {
  return {
    code,
    message: `Command ${index}: ${message}`,
    target: target ? `${index}/${target}` : String(index),
  };
}

/** Finds the commands that a payload refers to, and spells every reference with an id. */
async function link(
  { journal, caller }: Intake,
  payload: Json,
  earlier: readonly (NewCommand | undefined)[],
): Promise<{ payload: Json; references?: Map<string, Referred> }> {
  const named = new Set<string>();
  replaceReferences(payload, ({ command }) => named.add(command));
  if (named.size === 0) return { payload };

  const stored = await ownCommands(journal, caller, [...named].filter(isUuid));
  const references = new Map<string, Referred>();
  const linked = replaceReferences(payload, ({ command, pointer }, at) => {
    const referred = /^\d+$/.test(command) ? earlier[Number(command)] : stored.get(command);
    if (!referred)
      throw invalidReference(at, 'names neither a valid earlier command of this array nor one of yours');
    references.set(at, referred);
    return { $result: referred.id + pointer };
  });
  return { payload: linked as Json, references };
}

async function ownCommands(
  journal: Queryable,
  caller: Caller,
  ids: readonly string[],
): Promise<Map<string, Referred>> {
  if (ids.length === 0) return new Map();
  const rows = await journal.query<Referred>(
    `select id, lane_id as "laneId", lane, lane_owner as "laneOwner"
     from laneway.commands where id = any($1::uuid[]) and owner = $2`,
    [ids, caller.sub],
  );
  return new Map(rows.map((row) => [row.id, row]));
}
