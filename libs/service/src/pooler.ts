import type { Logger } from 'pino';
import pg from 'pg';
import type { Environment } from '#config';
import { connectionOptions, Database, usePreparedStatements } from '#database';
import { isOutage, StartupError } from '#errors';
import { waitForDatabase } from './wait-for-database.js';

/** Goes without prepared statements behind a pooler, which may give each transaction another session. */
export async function adaptToPooler(
  database: Database,
  environment: Environment,
  log: Logger,
): Promise<void> {
  const { databasePrepare } = environment;
  const isPooled = await database.isBehindPooler();
  usePreparedStatements(databasePrepare ?? !isPooled);
  if (isPooled && databasePrepare === undefined) {
    log.info('DATABASE_URL leads to a pooler, so writes use no prepared statements (DATABASE_PREPARE).');
  }
}

/** For a service that listens and uses BullMQ. Neither would say clearly that its connection is of no use. */
export async function checkSessions(
  database: Database,
  environment: Environment,
  log: Logger,
): Promise<void> {
  const { databaseUrl, directDatabaseUrl: url, redisUrl } = environment;
  if (url !== databaseUrl) {
    const direct = new Database({ url, name: 'laneway health', size: 1 });
    await waitForDatabase(direct, environment, (message) => log.warn(message), 'DATABASE_DIRECT_URL');
    await direct.close();
  } else if (await database.isBehindPooler()) {
    log.warn(
      'If the pooler is in transaction mode, set DATABASE_DIRECT_URL: writes are slow to answer without.',
    );
  } else {
    return;
  }
  if (redisUrl === undefined && !(await takesStartupOptions(url))) {
    throw new StartupError(
      'BullMQ cannot run through this pooler. Set REDIS_URL, or DATABASE_DIRECT_URL to Postgres itself.',
    );
  }
}

/** BullMQ's search path is set that way. A pooler may refuse it, or drop it. */
async function takesStartupOptions(url: string): Promise<boolean> {
  const client = new pg.Client({
    ...connectionOptions(url, 'laneway health'),
    options: '-c search_path=bullmq',
  });
  client.on('error', () => undefined);
  try {
    await client.connect();
    const { rows } = await client.query<{ search_path: string }>('show search_path');
    return rows[0]?.search_path === 'bullmq';
  } catch (error) {
    if (isOutage(error)) throw error;
    return false;
  } finally {
    await client.end();
  }
}
