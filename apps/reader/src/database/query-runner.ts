import type pg from 'pg';
import type { Limits } from '#config';
import type { Database } from '#database';
import { asDatabaseError, databaseUnavailable, isOutage } from '#errors';
import { explainQueryFailure, type Query, type ResultRow } from '#query';
import type { Logger } from '#service';
import type { Cancellation } from '../cancellation.js';
import { cancelQuery } from './cancel-query.js';
import { PreparedStatements } from './prepared-statements.js';
import { roundTrip } from './round-trip.js';
import { Turns } from './turns.js';

/** A cancelled query costs its connection, so one that is about to end anyway is left to end. */
const CANCEL_DELAY = 50;
/** The server has no such prepared statement, or has it already: it is not the server that we prepared on. */
const POOLER_STATES: readonly unknown[] = ['26000', '42P05'];
const READ_ONLY_VIOLATION = '25006';
/** A server that has not even reported the timeout this long after it is frozen, or out of reach. */
const SILENCE = 5000;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs statements read-only and under the time limit, each in one round trip. */
export class QueryRunner {
  readonly turns: Turns;
  private readonly settings: Query;
  private readonly prepared = new WeakMap<pg.PoolClient, PreparedStatements>();
  private canPrepare = true;

  constructor(
    private readonly database: Database,
    private readonly limits: Limits,
    private readonly log: Logger,
  ) {
    this.turns = new Turns(database.pool.options.max, limits.queryTime);
    this.settings = settingsQuery(limits);
  }

  async run(query: Query, cancellation: Cancellation): Promise<ResultRow | undefined> {
    await this.turns.take(cancellation);
    try {
      return await this.attempt(query, cancellation).catch((error: unknown) => {
        if (!POOLER_STATES.includes(asDatabaseError(error)?.code)) throw error;
        if (this.canPrepare)
          this.log.warn('The pooler does not keep prepared statements. Reads go on without them.');
        this.canPrepare = false;
        return this.attempt(query, cancellation);
      });
    } catch (error) {
      throw this.explain(error);
    } finally {
      this.turns.giveBack();
    }
  }

  private async attempt(query: Query, cancellation: Cancellation): Promise<ResultRow | undefined> {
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
    const patience = Math.min(this.limits.queryTime + SILENCE, LONGEST_TIMER);
    const deadline = setTimeout(() => client.connection.stream.destroy(), patience);
    cancellation.onRequest = cancelSoon;
    try {
      cancellation.throwIfRequested();
      return await roundTrip(
        client,
        [this.settings, query],
        this.canPrepare ? this.preparedOn(client) : undefined,
      );
    } catch (error) {
      isSpoilt ||= isOutage(error);
      throw error;
    } finally {
      cancellation.onRequest = undefined;
      clearTimeout(timer);
      clearTimeout(deadline);
      client.release(isSpoilt);
    }
  }

  private explain(error: unknown): unknown {
    const { code = '', message = '' } = asDatabaseError(error) ?? {};
    // To a writer this means a demoted primary. Here it means a view that tries to write.
    if (code === READ_ONLY_VIOLATION) return error;
    if (isOutage(error)) return databaseUnavailable(error);
    return explainQueryFailure(code, message, this.limits) ?? error;
  }

  private preparedOn(client: pg.PoolClient): PreparedStatements {
    const statements = this.prepared.get(client) ?? new PreparedStatements();
    this.prepared.set(client, statements);
    return statements;
  }
}

/** These last for the transaction only, so they hold behind a pooler and leave nothing behind. */
function settingsQuery({ queryTime }: Limits): Query {
  const settings = {
    transaction_read_only: "'on'",
    statement_timeout: '$1',
    // Compiling takes longer than most reads do, and cannot be cancelled.
    jit: "'off'",
    // Floats are printed with every digit.
    extra_float_digits: "'1'",
  };
  const calls = Object.entries(settings).map(([name, value]) => `set_config('${name}', ${value}, true)`);
  return { name: 'laneway read settings', text: `select ${calls.join(', ')}`, values: [String(queryTime)] };
}
