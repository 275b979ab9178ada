import type { Caller } from '#config';
import type { Queryable } from '#database';
import { LanewayError } from '#errors';
import { isJsonObject, type Json, stringifyJson } from '#json';
import { digest } from '../journal/digest.js';
import { type CommandView, readCommands } from '../journal/read-commands.js';

export interface Idempotency {
  readonly key: string;
  readonly fingerprint: string;
}

const LONGEST_KEY = 512;

/** `request` is all that makes two requests the same. Spacing and the order of object keys do not count. */
export function idempotencyOf(caller: Caller, key: string, request: Json): Idempotency {
  if (key === '' || key.length > LONGEST_KEY) {
    const message = `An Idempotency-Key has 1 to ${LONGEST_KEY} characters.`;
    throw new LanewayError('InvalidValue', message, { target: 'Idempotency-Key' });
  }
  return { key: digest(caller.sub, key), fingerprint: digest(stringifyJson(withSortedKeys(request))) };
}

function withSortedKeys(value: Json): Json {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (!isJsonObject(value)) return value;
  const members = Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1));
  return Object.fromEntries(members.map(([name, member]) => [name, withSortedKeys(member)]));
}

/** The commands that the first request with this key made, if there was one. */
export async function firstUse(
  journal: Queryable,
  { key, fingerprint }: Idempotency,
  resultBytes: number,
): Promise<CommandView[] | undefined> {
  const [first] = await journal.query<{ fingerprint: string; ids: string[] }>(
    `select fingerprint, command_ids as ids from laneway.requests where key = $1`,
    [key],
  );
  if (!first) return undefined;
  const commands = await readCommands(journal, first.ids, resultBytes);
  if (commands.length === 0) {
    // Its commands have left the journal, and so the key is free again.
    await journal.query(`delete from laneway.requests where key = $1 and command_ids = $2`, [key, first.ids]);
    return undefined;
  }
  if (first.fingerprint !== fingerprint) {
    const message = 'This Idempotency-Key was first used for a different request.';
    throw new LanewayError('IdempotencyKeyReused', message, { target: 'Idempotency-Key' });
  }
  return commands;
}
