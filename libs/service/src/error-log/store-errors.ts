import type { Config } from '#config';
import type { Database } from '#database';
import type { ErrorEntry } from './entry.js';

/** The occurrences of one error since the last write. The entry is the latest. */
export interface Tally extends ErrorEntry {
  readonly fingerprint: string;
  readonly count: number;
  /** The latest first. */
  readonly requestIds: readonly string[];
}

export const REQUEST_IDS_KEPT = 20;

// Writers take turns: upserts and trims of overlapping rows would deadlock.
const BEGIN = `begin; set local statement_timeout = '5s'; set local idle_in_transaction_session_timeout = '5s';
  select pg_advisory_xact_lock(hashtext('laneway.errors'))`;

const UPSERT = `
  insert into laneway.errors as known
    (fingerprint, source, type, message, stack, url, line, "column", caller, command_id, request_ids, count)
  select * from json_to_recordset($1) as tally (
    fingerprint text, source text, type text, message text, stack text, url text, line integer,
    "column" integer, caller text, "commandId" text, "requestIds" text[], count bigint)
  on conflict (fingerprint) do update set
    message = excluded.message, stack = excluded.stack, url = excluded.url,
    caller = excluded.caller, command_id = excluded.command_id,
    request_ids = (excluded.request_ids || known.request_ids)[:${REQUEST_IDS_KEPT}],
    count = known.count + excluded.count, last_seen_at = now()`;

// Browsers' reports have a quota of their own, so a flood of them cannot push a service's error out.
const TRIM = `
  delete from laneway.errors where id in (
    select id from (
      select id, last_seen_at,
             row_number() over (partition by source = 'browser' order by last_seen_at desc, id desc) as place
      from laneway.errors) as ranked
    where place > $1 or extract(epoch from now() - last_seen_at) * 1000 > $2)`;

export function storeErrors(
  database: Database,
  tallies: readonly Tally[],
  options: Config['errorLog'],
): Promise<void> {
  return database.transaction(async (transaction) => {
    await transaction.query(UPSERT, [JSON.stringify(tallies)]);
    await transaction.query(TRIM, [options.maxEntries, options.retention]);
  }, BEGIN);
}
