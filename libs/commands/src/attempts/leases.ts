import { prepared, type Queryable } from '#database';
import { after } from '../lanes/conditions.js';
import { type Attempt, ATTEMPT_COLUMNS } from './claim.js';

/** The `application_name` of a run's transaction, by which another process can find and end it. */
export function transactionNameOf(run: string): string {
  return `laneway run ${run}`;
}

/** Ends the transactions of these runs, which frees their locks whatever their workers are doing. */
export async function endRuns(journal: Queryable, runs: readonly string[]): Promise<void> {
  await journal.query(
    `select pg_terminate_backend(pid) from pg_stat_activity where application_name = any($1) and usename = user`,
    [runs.map(transactionNameOf)],
  );
}

/**
 * Ends journal transactions whose process has stopped reading or writing in mid-statement.
 * Postgres counts those as active, so its idle timeout leaves them alone, with their locks.
 */
export async function endStalledTransactions(journal: Queryable, lease: number): Promise<void> {
  await journal.query(
    `select pg_terminate_backend(pid) from pg_stat_activity
     where application_name = 'laneway journal' and datname = current_database() and usename = user
       and state = 'active' and wait_event_type = 'Client' and state_change < ${after('-$1')}`,
    [lease],
  );
}

export interface Heartbeat {
  readonly workerId: string;
  readonly types: readonly string[];
  readonly lease: number;
  readonly running: readonly Pick<Attempt, 'id' | 'run'>[];
}

const RENEW = prepared(`
  with announced as (
    insert into laneway.workers (id, types, alive_until) values ($1, $2, ${after('$3')})
    on conflict (id) do update set alive_until = excluded.alive_until
  ),
  renewed as (
    update laneway.commands set lease_until = ${after('$3')}
    where id = any(array(
      select id from laneway.commands where id = any($4::uuid[]) and run = any($5::uuid[]) for update skip locked
    ))
  )
  select run from laneway.commands where id = any($4::uuid[]) and run = any($5::uuid[])`);

/** Says that a worker lives, extends its leases, and gives the runs that it still owns. */
export async function renewLeases(journal: Queryable, heartbeat: Heartbeat): Promise<Set<string>> {
  const { workerId, types, lease, running } = heartbeat;
  const values = [workerId, types, lease, running.map(({ id }) => id), running.map(({ run }) => run)];
  return new Set((await journal.query<{ run: string }>(RENEW, values)).map(({ run }) => run));
}

/** Removes a worker that is stopping, and any that fell silent long ago. */
export async function signOff(journal: Queryable, workerId: string): Promise<void> {
  await journal.query(
    `delete from laneway.workers where id = $1 or alive_until < now() - interval '1 hour'`,
    [workerId],
  );
}

export function expiredAttempts(journal: Queryable): Promise<Attempt[]> {
  return journal.query(`
    select ${ATTEMPT_COLUMNS} from laneway.commands c
    where c.run is not null and c.lease_until < now() limit 1000`);
}
