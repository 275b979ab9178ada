import type pg from 'pg';
import { type Database, localSettings } from '#database';
import { asDatabaseError, isOutage } from '#errors';
import type { Logger } from '#service';
import type { Cancellation } from '../cancellation.js';
import { cancelQuery } from './cancel-query.js';
import { PreparedStatements } from './prepared-statements.js';
import { type Asked, roundTrip, type TripResult } from './round-trip.js';

/** A cancelled query costs its connection, so one that is about to end anyway is left to end. */
const CANCEL_DELAY = 50;
/** The server has no such prepared statement, or has it already: it is not the server that we prepared on. */
const POOLER_STATES: readonly unknown[] = ['26000', '42P05'];
/** A server that has not even reported the timeout this long after it is frozen, or out of reach. */
const SILENCE = 5000;
const LONGEST_TIMER = 2 ** 31 - 1;

// These last for the transaction only, so they hold behind a pooler and leave nothing behind.
const SETTINGS = localSettings({
  transaction_read_only: "'on'",
  statement_timeout: '$1',
  // Compiling takes longer than most reads do, and cannot be cancelled.
  jit: "'off'",
  // Floats are printed with every digit.
  extra_float_digits: "'1'",
});

interface Trip {
  readonly reads: readonly Asked[];
  /** The milliseconds that each may take. */
  readonly timeLimit: number;
  readonly cancellation: Cancellation;
}

/** Runs queries read-only and under a time limit, in one round trip on one of a pool's connections. */
export class Connections {
  private readonly prepared = new WeakMap<pg.PoolClient, PreparedStatements>();
  private canPrepare = true;

  constructor(
    private readonly database: Database,
    private readonly queryTime: number,
    private readonly log: Logger,
  ) {}

  async run(trip: Trip): Promise<TripResult> {
    const result = await this.attempt(trip);
    if (!result.error || !POOLER_STATES.includes(asDatabaseError(result.error)?.code)) return result;
    if (this.canPrepare)
      this.log.warn('The pooler does not keep prepared statements. Reads go on without them.');
    this.canPrepare = false;
    return this.attempt(trip);
  }

  private async attempt({ reads, timeLimit, cancellation }: Trip): Promise<TripResult> {
    const client = await this.database.pool.connect();
    // A request to cancel may arrive late, and must not hit the next query on the connection.
    let isSpoilt = false;
    let timer: NodeJS.Timeout | undefined;
    const cancelSoon = (): void => {
      timer = setTimeout(() => {
        isSpoilt = true;
        cancelQuery(client);
      }, CANCEL_DELAY);
    };
    // A pooler may hold up a company as long as it would a lone read.
    const patience = Math.min(Math.max(this.queryTime, reads.length * timeLimit) + SILENCE, LONGEST_TIMER);
    const deadline = setTimeout(() => client.connection.stream.destroy(), patience);
    cancellation.onRequest = cancelSoon;
    try {
      cancellation.throwIfRequested();
      const settings = { ...SETTINGS, values: [String(timeLimit)] };
      const result = await roundTrip(client, settings, reads, this.preparedOn(client));
      isSpoilt ||= result.error !== undefined && isOutage(result.error);
      return result;
    } finally {
      cancellation.onRequest = undefined;
      clearTimeout(timer);
      clearTimeout(deadline);
      client.release(isSpoilt);
    }
  }

  private preparedOn(client: pg.PoolClient): PreparedStatements | undefined {
    if (!this.canPrepare) return undefined;
    const statements = this.prepared.get(client) ?? new PreparedStatements();
    this.prepared.set(client, statements);
    return statements;
  }
}
