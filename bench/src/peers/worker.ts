import pg from 'pg';
import config from '../rig/laneway.config.js';
import { DATABASE_URL, type Job, type Peer } from './peer.js';

const { peer } = (await import(`./${process.argv[2]}.js`)) as { peer: Peer };
const pool = new pg.Pool({ connectionString: DATABASE_URL, max: 32, idleTimeoutMillis: 0 });

// The inbox row and the update are one prepared statement, and so one transaction in one round trip.
const ONE = `
  with fresh as (insert into inbox values ($1) on conflict do nothing returning id)
  update counters set value = $3 where id = $2 and exists (select from fresh)`;

// For a queue that hands over many jobs at once, each of another lane.
const MANY = `
  with jobs as (select * from unnest($1::uuid[], $2::integer[], $3::integer[]) as given (command_id, id, value)),
  fresh as (insert into inbox select command_id from jobs on conflict do nothing returning id)
  update counters set value = jobs.value from jobs join fresh on fresh.id = jobs.command_id
  where counters.id = jobs.id`;

const COLUMNS = ['commandId', 'id', 'value'] as const;

function inOneStatement(jobs: readonly Job[]): Promise<unknown> {
  const columns = COLUMNS.map((column) => jobs.map((job) => job[column]));
  return jobs.length === 1
    ? pool.query({ name: 'one', text: ONE, values: columns.flat() })
    : pool.query({ name: 'many', text: MANY, values: columns });
}

/** A user's code cannot be folded into the inbox's statement. This runs Laneway's own handler, in three round trips. */
async function byHandler(jobs: readonly Job[]): Promise<void> {
  for (const job of jobs) {
    const db = await pool.connect();
    const opening = `begin; insert into inbox values (${pg.escapeLiteral(job.commandId)}) on conflict do nothing`;
    const [, inbox] = (await db.query(opening)) as unknown as pg.QueryResult[];
    if (inbox?.rowCount === 1) await config.commands.SetCounter.handle(job, { db });
    await db.query('commit');
    db.release();
  }
}

await peer.consume(process.argv[3] === 'handler' ? byHandler : inOneStatement);
console.log('Started');
