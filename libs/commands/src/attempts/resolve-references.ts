import type { Limits } from '#config';
import type { Queryable } from '#database';
import { LanewayError } from '#errors';
import { type Json, parseJson, stringifyJson } from '#json';
import { follow, replaceReferences } from '../intake/references.js';

interface Needed {
  readonly id: string;
  readonly state: string;
  /** It is in its lane, and has kept its place there. */
  readonly isAhead: boolean;
  readonly isTooLarge: boolean;
  readonly result: string | null;
}

// One that was moved out of its lane comes back behind the command that needs it, which would wait for ever.
const NEEDED = `
  select id, state, "isAhead", "isTooLarge", case when not "isTooLarge" then result end as result from (
    select id, state, result,
      place is not null and position < (select position from laneway.commands where id = $2) as "isAhead",
      coalesce(sum(octet_length(result::text)) over () > $3, false) as "isTooLarge"
    from laneway.commands where id = any($1::uuid[])
  ) needed`;

/** The payload with earlier commands' results filled in, or nothing while one of them is still ahead. */
export async function resolveReferences(
  journal: Queryable,
  command: { readonly id: string; readonly needs: readonly string[]; readonly payload: Json },
  { bodyBytes, responseBytes }: Limits,
): Promise<{ readonly payload: Json } | undefined> {
  const needed = await journal.query<Needed>(NEEDED, [command.needs, command.id, responseBytes]);
  if (needed.some(({ isAhead }) => isAhead)) return undefined;
  if (needed.some(({ isTooLarge }) => isTooLarge)) {
    throw new LanewayError(
      'LimitExceeded',
      `The results that it refers to are over ${responseBytes} bytes (limits.responseBytes).`,
    );
  }

  const sources = new Map(
    needed.map(({ id, state, result }) => [id, { state, result: parseJson(result ?? 'null') }]),
  );
  let filledIn = 0;
  const resolved = replaceReferences(command.payload, ({ command: id, pointer }, at) => {
    const { state, result } = sources.get(id) ?? { state: 'removed from the journal', result: null };
    const value = state === 'applied' ? follow(result, pointer) : undefined;
    if (value === undefined) {
      throw new LanewayError(
        'ReferenceFailed',
        `'${at}' refers to the command ${id}, ${lackOf(state, pointer)}.`,
        { target: at },
      );
    }
    filledIn += Buffer.byteLength(stringifyJson(value));
    if (filledIn <= bodyBytes) return value;
    throw new LanewayError(
      'LimitExceeded',
      `Its references stand for more than ${bodyBytes} bytes (limits.bodyBytes).`,
    );
  });
  return { payload: resolved as Json };
}

function lackOf(state: string, pointer: string): string {
  if (state === 'applied') return `whose result has nothing at '${pointer}'`;
  return `which was ${['queued', 'retrying', 'poisoned'].includes(state) ? 'poisoned and moved out of its lane' : state}`;
}
