import { setTimeout as sleep } from 'node:timers/promises';
import type { Environment } from '#config';
import type { Queryable } from '#database';
import { isOutage, StartupError } from '#errors';

const OLDEST_POSTGRES = 15;
const RETRY_INTERVAL = 250;

/** Waits out a database that is away. One that answers and refuses us will not get better by waiting. */
export async function waitForDatabase(
  database: Queryable,
  { databaseWait }: Environment,
  announce: (message: string) => void,
  variable = 'DATABASE_URL',
): Promise<void> {
  const deadline = Date.now() + databaseWait;
  for (let attempt = 1; ; attempt++) {
    try {
      return await checkVersion(database);
    } catch (error) {
      if (error instanceof StartupError) throw error;
      const reason = reasonOf(error);
      if (!isOutage(error)) throw new StartupError(`The database refused us (${reason}). Check ${variable}.`);
      if (Date.now() >= deadline) {
        throw new StartupError(`The database cannot be reached (${reason}). Start it, or check ${variable}.`);
      }
      if (attempt === 1) announce(`Waiting up to ${databaseWait / 1000} s for the database (${reason})`);
      await sleep(RETRY_INTERVAL);
    }
  }
}

async function checkVersion(database: Queryable): Promise<void> {
  const [server] = await database.query<{ major: number }>(
    `select current_setting('server_version_num')::int / 10000 as major`,
  );
  if (server && server.major < OLDEST_POSTGRES) {
    throw new StartupError(
      `Laneway needs Postgres ${OLDEST_POSTGRES} or later, and this is ${server.major}.`,
    );
  }
}

function reasonOf(error: unknown): string {
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  if (!(error instanceof Error)) return String(error);
  return error.cause === undefined ? error.message : reasonOf(error.cause);
}
