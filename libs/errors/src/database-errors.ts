import pg from 'pg';
import { LanewayError } from './laneway-error.js';

/** The server's own report, whether it came straight from the driver or wrapped by TypeORM. */
export function asDatabaseError(error: unknown): pg.DatabaseError | undefined {
  if (error instanceof pg.DatabaseError) return error;
  if (error instanceof Error && 'driverError' in error) return asDatabaseError(error.driverError);
  return undefined;
}

// Connection trouble, exhausted resources, shutdown, I/O failure, a demoted primary, an ended idle transaction.
const OUTAGE_STATES = /^(08|53|57P|58|25006|25P03)/;
// PgBouncer gives every error of its own the state of a protocol violation. These say that it has no server for us.
const POOLER_MESSAGES =
  /server conn|cannot connect|server login has been failing|no more connections|shutting down|^\w+_timeout\b/;
const SOCKET_ERRORS =
  /^E(CONN(REFUSED|RESET|ABORTED)|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|(HOST|NET)UNREACH|NOENT)$/;
// The driver gives these no code.
const DRIVER_MESSAGES =
  /Connection terminated|is not queryable|timeout exceeded when trying to connect|timeout expired/;

/** Whether an error from a database call says that the database is away, rather than that the call was wrong. */
export function isOutage(error: unknown): boolean {
  if (error instanceof LanewayError) return error.code === 'DatabaseUnavailable';
  const reported = asDatabaseError(error);
  if (reported?.code === '08P01') return POOLER_MESSAGES.test(reported.message);
  if (reported) return OUTAGE_STATES.test(reported.code ?? '');
  if (!(error instanceof Error)) return false;
  return ('code' in error && SOCKET_ERRORS.test(String(error.code))) || DRIVER_MESSAGES.test(error.message);
}

export function databaseUnavailable(cause: unknown): LanewayError {
  return new LanewayError('DatabaseUnavailable', 'The database is not available. Try again shortly.', {
    cause,
  });
}
