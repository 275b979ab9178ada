import { setTimeout as sleep } from 'node:timers/promises';
import type { MigrationInterface } from 'typeorm';
import { journalMigrations } from '#commands';
import type { Queryable } from '#database';
import { asDatabaseError, StartupError } from '#errors';
import { CreateErrorLog } from '../error-log/migration.js';

/** The advisory lock that `laneway migrate` holds: "LANEWAY" in ASCII. */
export const MIGRATION_LOCK = '21463902656610649';

/** Everything in the `laneway` schema. TypeORM records what it has applied in `laneway.migrations`. */
export const ownMigrations: (new () => MigrationInterface)[] = [...journalMigrations, CreateErrorLog];

/** Refuses a schema that this version of Laneway is too new or too old for. */
export async function checkMigrated(database: Queryable): Promise<void> {
  for (;;) {
    // A migration may be under way, as when everything is started at once.
    const idle = await database.query('select where pg_try_advisory_xact_lock_shared($1)', [MIGRATION_LOCK]);
    if ((await missingMigrations(database)).length === 0) return;
    if (idle.length > 0) {
      throw new StartupError(
        "The database lacks Laneway's schema, or has an older one. Run `laneway migrate`.",
      );
    }
    await sleep(250);
  }
}

/** The names of the migrations still to apply. Throws if a newer Laneway has been here. */
export async function missingMigrations(database: Queryable): Promise<string[]> {
  const known = ownMigrations.map((Migration) => new Migration().name ?? Migration.name);
  const applied = await appliedMigrations(database);
  const unknown = applied.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new StartupError(`A newer Laneway has migrated this database (${unknown}). Upgrade this one.`);
  }
  return known.filter((name) => !applied.includes(name));
}

async function appliedMigrations(database: Queryable): Promise<string[]> {
  try {
    const rows = await database.query<{ name: string }>('select name from laneway.migrations');
    return rows.map(({ name }) => name);
  } catch (error) {
    const refusal = asDatabaseError(error);
    if (refusal?.code === '42P01') return [];
    if (refusal?.code !== '42501') throw error;
    throw new StartupError(
      `The database role lacks a privilege (${refusal.message}). Grant it the laneway schema.`,
    );
  }
}
