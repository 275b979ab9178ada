import { prepared, type Queryable } from '#database';
import { RawJson, stringifyJson } from '#json';
import type { CommandState, NewCommand } from '../command.js';

/** A command as its sender sees it. The JSON fields stay text, so that no digit is lost. */
export interface CommandView {
  readonly id: string;
  readonly type: string;
  readonly lane: string | null;
  readonly state: CommandState;
  readonly payload: RawJson;
  readonly attempts: number;
  readonly history: RawJson;
  readonly result: RawJson;
  /** Set where the result is left out, because those before it have filled the answer. */
  readonly resultOmitted?: true;
  readonly error: RawJson;
  readonly acceptedAt: Date;
  readonly finishedAt: Date | null;
  readonly nextAttemptAt: Date | null;
  /** Its sender's `sub`. */
  readonly caller: string;
  /** What it was sent with, where an operator has edited it. */
  readonly originalPayload: RawJson;
  /** Who replayed, edited or discarded it, and when. */
  readonly actions: RawJson;
}

type Row = {
  readonly [Field in keyof CommandView]: CommandView[Field] extends RawJson
    ? string | null
    : CommandView[Field];
};

const READ = prepared(`
  select c.id, type, lane, state, payload, attempts, history,
    case when fits then result end as result, case when not fits and result is not null then true end as "resultOmitted", error,
    "acceptedAt", "finishedAt", "nextAttemptAt", caller, "originalPayload", actions
  from (
    select *, row_number() over earlier = 1 or coalesce(sum(octet_length(result::text)) over earlier <= $2, true) as fits
    from unnest($1::uuid[]) with ordinality as wanted (id) join laneway.admin_commands using (id)
    window earlier as (order by ordinality)
  ) c
  order by ordinality`);

const NULL = new RawJson('null');
const EMPTY_LIST = new RawJson('[]');

/** Those of the commands that the journal has, in the order asked for, with no more than `resultBytes` of results. */
export async function readCommands(
  journal: Queryable,
  ids: readonly string[],
  resultBytes?: number,
): Promise<CommandView[]> {
  const raw = (text: string | null): RawJson => (text === null ? NULL : new RawJson(text));
  return (await journal.query<Row>(READ, [ids, resultBytes])).map((row) => ({
    ...row,
    payload: raw(row.payload),
    history: raw(row.history),
    result: raw(row.result),
    resultOmitted: row.resultOmitted ?? undefined,
    error: raw(row.error),
    originalPayload: raw(row.originalPayload),
    actions: raw(row.actions),
  }));
}

/** A command at the moment of its append, with no need to read it back. */
export function justAccepted({ id, type, lane, payload, owner }: NewCommand, acceptedAt: Date): CommandView {
  return {
    id,
    type,
    lane,
    state: 'queued',
    payload: new RawJson(payload),
    attempts: 0,
    history: EMPTY_LIST,
    result: NULL,
    error: NULL,
    acceptedAt,
    finishedAt: null,
    nextAttemptAt: null,
    caller: owner,
    originalPayload: NULL,
    actions: EMPTY_LIST,
  };
}

/** What `stringifyJson` would give, in a third of the time. */
export function commandJson(view: CommandView): string {
  const json = stringifyJson;
  return (
    `{"id":"${view.id}","type":${json(view.type)},"lane":${json(view.lane)},"state":"${view.state}",` +
    `"payload":${view.payload.text},"attempts":${view.attempts},"history":${view.history.text},` +
    `"result":${view.result.text},${view.resultOmitted ? '"resultOmitted":true,' : ''}"error":${view.error.text},` +
    `"acceptedAt":${acceptedAtJson(view.acceptedAt)},"finishedAt":${json(view.finishedAt)},` +
    `"nextAttemptAt":${json(view.nextAttemptAt)},"caller":${json(view.caller)},` +
    `"originalPayload":${view.originalPayload.text},"actions":${view.actions.text}}`
  );
}

let lastAccepted: { readonly at: Date; readonly json: string } | undefined;

/** Commands that were appended together share one `Date`, and to print it is slow. */
function acceptedAtJson(at: Date): string {
  if (lastAccepted?.at !== at) lastAccepted = { at, json: JSON.stringify(at) };
  return lastAccepted.json;
}

const FINISHED = prepared(
  `select id from laneway.commands where id = any($1::uuid[]) and outcome_xid is not null`,
);

/** Those of the commands that have an outcome. */
export async function finishedAmong(journal: Queryable, ids: readonly string[]): Promise<string[]> {
  return (await journal.query<{ id: string }>(FINISHED, [ids])).map(({ id }) => id);
}
