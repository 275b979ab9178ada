import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { StartupError } from '#errors';
import { type Json, type JsonObject, parseUntrustedJson } from '#json';
import type { GatewayClient } from '../gateway-client.js';
import { printable } from '../printable.js';
import { type Columns, fields, table } from './tables.js';

/** What an action came to, for scripts and for people. */
export interface Report {
  readonly json: Json;
  readonly text: string;
}

export interface ListOptions {
  readonly type?: string;
  readonly lane?: string;
  readonly cause?: string;
  readonly limit?: number;
}

export interface ReplayOptions {
  readonly cause?: string;
  readonly payload?: string;
  readonly limit?: number;
  readonly perSecond?: number;
}

const DEEPEST_PAYLOAD = 500;

function listing(rows: JsonObject[], columns: Columns, whenEmpty: string): Report {
  return { json: rows, text: rows.length > 0 ? table(rows, columns) : whenEmpty };
}

export async function list(
  gateway: GatewayClient,
  { type, lane, cause, limit }: ListOptions,
): Promise<Report> {
  const filter = Object.entries({ type, lane, cause })
    .flatMap(([name, value]) => (value === undefined ? [] : `${name} eq '${value.replaceAll("'", "''")}'`))
    .join(' and ');
  const rows = await gateway.list('/admin/poison', {
    ...(filter && { $filter: filter }),
    ...(limit && { $top: String(limit) }),
  });
  const columns = {
    ID: 'id',
    TYPE: 'type',
    LANE: 'lane',
    HELD: 'held',
    SINCE: 'finishedAt',
    ERROR: 'error.message',
  };
  return listing(rows, columns, 'No poisoned commands.');
}

export async function causes(gateway: GatewayClient): Promise<Report> {
  const rows = await gateway.list('/admin/poison/causes');
  // The cause is what `replay --cause` takes, so it is shown whole.
  const columns = {
    Cause: 'cause',
    Count: 'count',
    Held: 'held',
    First: 'firstSeen',
    Last: 'lastSeen',
    Example: 'exampleId',
  };
  return {
    json: rows,
    text: rows.map((row) => fields(row, columns)).join('\n\n') || 'No poisoned commands.',
  };
}

export async function lanes(gateway: GatewayClient): Promise<Report> {
  const columns = { LANE: 'lane', OWNER: 'owner', STATE: 'state', WAITING: 'waiting', HEAD: 'head' };
  return listing(await gateway.list('/admin/lanes'), columns, 'No lane has anything waiting.');
}

export async function show(gateway: GatewayClient, id: string): Promise<Report> {
  const command = await gateway.get(`/commands/${encodeURIComponent(id)}`);
  const summary = fields(command, {
    Id: 'id',
    Type: 'type',
    Lane: 'lane',
    State: 'state',
    Caller: 'caller',
    Accepted: 'acceptedAt',
    Attempts: 'attempts',
    Payload: 'payload',
    'Sent as': 'originalPayload',
    Result: 'result',
    Error: 'error.message',
  });
  const history = listing(
    command.history as JsonObject[],
    { ATTEMPT: 'attempt', CYCLE: 'cycle', AT: 'at', ERROR: 'error.message' },
    '',
  );
  const actions = listing(command.actions as JsonObject[], { ACTION: 'action', BY: 'by', AT: 'at' }, '');
  return { json: command, text: [summary, history.text, actions.text].filter(Boolean).join('\n\n') };
}

export async function replay(gateway: GatewayClient, ids: string[], options: ReplayOptions): Promise<Report> {
  const { cause, payload, ...pace } = options;
  if ((ids.length === 0) === (cause === undefined))
    throw new StartupError('Give either the ids to replay, or --cause.');
  if (ids.length === 1) {
    const edit = payload === undefined ? undefined : { payload: await readPayload(payload) };
    const command = await gateway.post(`/admin/poison/${encodeURIComponent(ids.join())}/replay`, edit);
    return { json: command, text: `Replayed ${ids.join()}.` };
  }
  if (payload !== undefined) throw new StartupError('--payload edits one command: give exactly one id.');
  const { limit, perSecond } = pace;
  const choice: JsonObject = cause === undefined ? { ids } : { cause };
  const answer = await gateway.post('/admin/poison/replay', {
    ...choice,
    ...(limit && { limit }),
    ...(perSecond && { perSecond }),
  });
  const replayed = (answer.ids as string[]).length;
  const passedOver =
    ids.length > replayed ? ` ${ids.length - replayed} were not poisoned, or past the limit.` : '';
  return { json: answer, text: `Replayed ${replayed} commands.${passedOver}` };
}

export async function discard(gateway: GatewayClient, id: string): Promise<Report> {
  return {
    json: await gateway.post(`/admin/poison/${encodeURIComponent(id)}/discard`),
    text: `Discarded ${id}.`,
  };
}

export async function pauseOrResume(
  gateway: GatewayClient,
  action: 'pause' | 'resume',
  lane?: string,
  owner?: string,
): Promise<Report> {
  const scope = lane === undefined ? '' : `/lanes/${encodeURIComponent(lane)}`;
  const state = await gateway.post(
    `/admin${scope}/${action}${owner ? `?owner=${encodeURIComponent(owner)}` : ''}`,
  );
  return {
    json: state,
    text: `${action === 'pause' ? 'Paused' : 'Resumed'} ${printable(lane ?? 'everything')}.`,
  };
}

/** JSON as given, or from the file after an `@`, or from standard input for `-`. */
async function readPayload(given: string): Promise<Json> {
  if (given !== '-' && !given.startsWith('@')) return parseUntrustedJson(given, DEEPEST_PAYLOAD);
  const bytes = await (given === '-' ? buffer(process.stdin) : readFile(given.slice(1))).catch(
    (error: Error) => {
      throw new StartupError(`The payload cannot be read: ${error.message}`);
    },
  );
  return parseUntrustedJson(decode(bytes), DEEPEST_PAYLOAD);
}

function decode(bytes: Buffer): string {
  const byteOrderMark = bytes.toString('hex', 0, 2);
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[byteOrderMark] ?? 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new StartupError('The payload is not UTF-8 text. Save it as UTF-8.');
  }
}
