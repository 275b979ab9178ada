import pg from 'pg';
import { databaseUnavailable, isOutage } from '#errors';
import { parserOf } from './column-types.js';
import { type PreparedSql, statementOf } from './statement.js';

/** Somewhere to run SQL: the pool, or one transaction. */
export interface Queryable {
  /** Runs one statement and gives its rows. `json` and `jsonb` arrive as text, so no digit is lost. */
  query<Row = unknown>(sql: string | PreparedSql, values?: readonly unknown[]): Promise<Row[]>;
}

export interface DatabaseOptions {
  readonly url: string;
  /** Shown in `pg_stat_activity`. */
  readonly name: string;
  readonly size: number;
}

const CONNECT_TIMEOUT = 5000;
const jsonAsText: pg.CustomTypesConfig = { getTypeParser: parserOf };

/** What every connection to the database is opened with. */
export function connectionOptions(url: string, name: string): pg.ClientConfig {
  return {
    connectionString: withLibpqModes(url),
    application_name: name,
    connectionTimeoutMillis: CONNECT_TIMEOUT,
    keepAlive: true,
    keepAliveInitialDelayMillis: CONNECT_TIMEOUT,
  };
}

/** Has `sslmode` mean what it means to `psql`. The driver would take these three for `verify-full`, and warn. */
function withLibpqModes(url: string): string {
  const isAmbiguous =
    /[?&]sslmode=(prefer|require|verify-ca)(&|$)/.test(url) && !/[?&]uselibpqcompat=/.test(url);
  return isAmbiguous ? `${url}&uselibpqcompat=true` : url;
}

/** Runs statements on one connection, or on whichever a pool has free. An outage is `DatabaseUnavailable`. */
export function queryable(target: pg.Pool | pg.ClientBase): Queryable {
  return {
    async query<Row>(sql: string | PreparedSql, values: readonly unknown[] = []): Promise<Row[]> {
      const statement = statementOf(sql);
      try {
        const result = await target.query({ ...statement, values: values as unknown[], types: jsonAsText });
        return result.rows as Row[];
      } catch (error) {
        throw isOutage(error) ? databaseUnavailable(error) : error;
      }
    },
  };
}

/** A connection pool that outlives a restart of the database. */
export class Database implements Queryable {
  readonly pool: pg.Pool;
  readonly query: Queryable['query'];

  constructor({ url, name, size }: DatabaseOptions) {
    this.pool = new pg.Pool({ ...connectionOptions(url, name), max: size });
    // A broken connection fails its next statement. Unheard, its error event would end the process.
    this.pool.on('error', () => undefined);
    this.pool.on('connect', (client) => client.on('error', () => undefined));
    const anyConnection = queryable(this.pool);
    this.query = (sql, values) => anyConnection.query(sql, values);
  }

  /** Lends one connection to `work`, which must leave no transaction open on it. */
  async withConnection<Result>(work: (client: pg.ClientBase) => Promise<Result>): Promise<Result> {
    const client = await this.pool.connect().catch((error: unknown) => {
      throw isOutage(error) ? databaseUnavailable(error) : error;
    });
    let broken = false;
    try {
      return await work(client);
    } catch (error) {
      broken = isOutage(error);
      throw error;
    } finally {
      client.release(broken);
    }
  }

  /** Commits what `work` did, or rolls it back if it throws. `begin` may carry further statements. */
  transaction<Result>(work: (transaction: Queryable) => Promise<Result>, begin = 'begin'): Promise<Result> {
    return this.withConnection(async (client) => {
      const transaction = queryable(client);
      try {
        await transaction.query(begin);
        const result = await work(transaction);
        await transaction.query('commit');
        return result;
      } catch (error) {
        await transaction.query('rollback');
        throw error;
      }
    });
  }

  /** A pooler greets its client with a process id of its own making. */
  async isBehindPooler(): Promise<boolean> {
    const client = await this.pool.connect();
    try {
      const [backend] = await queryable(client).query<{ pid: number }>('select pg_backend_pid() as pid');
      return 'processID' in client && client.processID !== backend?.pid;
    } finally {
      client.release();
    }
  }

  close(): Promise<void> {
    return this.pool.end();
  }
}
