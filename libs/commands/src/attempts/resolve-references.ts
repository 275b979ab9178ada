import type { Queryable } from '#database';
import { LanewayError } from '#errors';
import { type Json, parseJson } from '#json';
import { follow, replaceReferences } from '../intake/references.js';

interface Needed {
  readonly id: string;
  readonly state: string;
  readonly result: string | null;
}

/** The payload with earlier commands' results filled in, or nothing while one of them may yet be applied. */
export async function resolveReferences(
  journal: Queryable,
  payload: Json,
  needs: readonly string[],
): Promise<{ readonly payload: Json } | undefined> {
  const needed = await journal.query<Needed>(
    `select id, state, result from laneway.commands where id = any($1::uuid[])`,
    [needs],
  );
  if (needed.some(({ state }) => ['queued', 'retrying', 'poisoned'].includes(state))) return undefined;

  const commands = new Map(
    needed.map(({ id, state, result }) => [id, { state, result: parseJson(result ?? 'null') }]),
  );
  const resolved = replaceReferences(payload, ({ command, pointer }, at) => {
    const { state, result } = commands.get(command) ?? { state: 'removed from the journal', result: null };
    const value = state === 'applied' ? follow(result, pointer) : undefined;
    if (value !== undefined) return value;
    const reason = state === 'applied' ? `whose result has nothing at '${pointer}'` : `which was ${state}`;
    throw new LanewayError('ReferenceFailed', `'${at}' refers to the command ${command}, ${reason}.`, {
      target: at,
    });
  });
  return { payload: resolved as Json };
}
