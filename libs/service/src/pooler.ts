import type { Logger } from 'pino';
import type { Environment } from '#config';
import { type Database, usePreparedStatements } from '#database';

/** Goes without prepared statements behind a pooler, which may give each transaction another session. */
export async function adaptToPooler(
  database: Database,
  environment: Environment,
  log: Logger,
): Promise<void> {
  const { databasePrepare, databaseUrl, directDatabaseUrl } = environment;
  const isPooled = await database.isBehindPooler();
  usePreparedStatements(databasePrepare ?? !isPooled);
  if (!isPooled) return;
  if (databasePrepare === undefined) {
    log.info('DATABASE_URL leads to a pooler, so writes use no prepared statements (DATABASE_PREPARE).');
  }
  if (directDatabaseUrl === databaseUrl) {
    log.warn(
      'If the pooler is in transaction mode, set DATABASE_DIRECT_URL: writes are slow to answer without.',
    );
  }
}
