import { setTimeout as sleep } from 'node:timers/promises';
import { migrateQueues } from '#commands';
import type { Config, Environment } from '#config';
import { Database, queryable } from '#database';
import { asDatabaseError, StartupError } from '#errors';
import { MIGRATION_LOCK, missingMigrations, ownMigrations, waitForDatabase } from '#service';
import { applyMigrations } from './apply-migrations.js';
import { applyUserMigrations } from './user-migrations.js';

/** Applies Laneway's, BullMQ's and then the user's migrations, and gives the names of those that were due. */
export async function migrate(
  environment: Environment,
  config: Config,
  announce: (message: string) => void,
): Promise<string[]> {
  const url = environment.directDatabaseUrl;
  const database = new Database({ url, name: 'laneway migrate', size: 3 });
  try {
    const variable = url === environment.databaseUrl ? 'DATABASE_URL' : 'DATABASE_DIRECT_URL';
    await waitForDatabase(database, environment, announce, variable);
    return await underLock(database, announce, async () => {
      const own = await applyOwnMigrations(database, url);
      await migrateQueues(database);
      return [...own, ...(await applyUserMigrations(database, url, config))];
    });
  } catch (error) {
    const refusal = asDatabaseError(error);
    throw refusal ? new StartupError(`The migration failed: ${refusal.message}.`, { cause: error }) : error;
  } finally {
    await database.close();
  }
}

async function applyOwnMigrations(database: Database, url: string): Promise<string[]> {
  if ((await missingMigrations(database)).length === 0) return [];
  // `if not exists` would demand the right to create schemas even where this one is there.
  const existing = await database.query(`select from pg_namespace where nspname = 'laneway'`);
  if (existing.length === 0) await database.query('create schema laneway');
  return applyMigrations(url, { schema: 'laneway', migrations: ownMigrations });
}

async function underLock<Result>(
  database: Database,
  announce: (message: string) => void,
  work: () => Promise<Result>,
): Promise<Result> {
  const connection = await database.pool.connect();
  const session = queryable(connection);
  try {
    // The lock is a transaction's, because a pooler would leave a session's with whoever came next.
    await session.query(
      'begin isolation level read committed; set local idle_in_transaction_session_timeout = 0',
    );
    // `create index concurrently` waits for every snapshot. So the lock is tried again and again, not awaited in
    // Postgres, and its key is not bound: a bound statement would keep its snapshot until the next.
    const attempt = `select where pg_try_advisory_xact_lock(${MIGRATION_LOCK})`;
    for (let tries = 0; (await session.query(attempt)).length === 0; tries++) {
      if (tries === 0) announce('Waiting for another migration to finish');
      await sleep(100);
    }
    return await work();
  } finally {
    // Closing the connection frees the lock.
    connection.release(true);
  }
}
