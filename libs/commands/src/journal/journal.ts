import { Database, type PreparedSql, type Queryable } from '#database';
import { News } from './news.js';

const PLANNER_SETTINGS = [
  'enable_seqscan',
  'enable_bitmapscan',
  'enable_hashjoin',
  'enable_mergejoin',
  'jit',
];

/**
 * The journal can grow a thousandfold between two runs of `analyze`. A plan that was cached while it was small
 * would scan it whole, so its statements are held to index scans.
 */
export const USE_INDEXES = PLANNER_SETTINGS.map((name) => `set local ${name} = off`).join('; ');

/** Gives the planner back its freedom, for the user's tables and triggers. */
export const USE_ANY_PLAN = PLANNER_SETTINGS.map((name) => `set local ${name} to default`).join('; ');

/** For a role named `laneway`, `$user` in the search path would put the journal's tables in front of the user's. */
export const HIDE_JOURNAL = `
  select set_config('search_path', replace(current_setting('search_path'), '"$user"', '""'), true)
  where current_user = 'laneway'`;

// A frozen process keeps its locks until Postgres ends its connection.
const BEGIN = `begin isolation level read committed;
  set local idle_in_transaction_session_timeout = '5s'; ${USE_INDEXES}`;

/** The connection to the `laneway` schema. Every setting is local to a transaction, to pass through a pooler. */
export class Journal implements Queryable {
  readonly database: Database;

  constructor(
    url: string,
    size: number,
    readonly publish: (news: News) => void,
  ) {
    this.database = new Database({ url, name: 'laneway journal', size, pipeline: true });
  }

  query<Row>(sql: string | PreparedSql, values?: readonly unknown[]): Promise<Row[]> {
    return this.connected((journal) => journal.query<Row>(sql, values));
  }

  /** Like `query`, for a caller who must tell a failure to connect from a failure once the statement is sent. */
  connected<Result>(work: (journal: Queryable) => Promise<Result>): Promise<Result> {
    return this.database.withConnection((connection) => work(eachInOneRoundTrip(connection)));
  }

  /** Runs a transaction, and publishes its news if it commits. */
  async change<Result>(work: (transaction: Queryable, news: News) => Promise<Result>): Promise<Result> {
    const news = new News();
    const result = await this.database.transaction((transaction) => work(transaction, news), BEGIN);
    this.publish(news);
    return result;
  }

  close(): Promise<void> {
    return this.database.close();
  }
}

function eachInOneRoundTrip(connection: Queryable): Queryable {
  return {
    async query<Row>(sql: string | PreparedSql, values?: readonly unknown[]): Promise<Row[]> {
      const sent = [
        connection.query(BEGIN),
        connection.query<Row>(sql, values),
        connection.query('commit'),
      ] as const;
      // The connection goes back to the pool only when it is quiet again.
      await Promise.allSettled(sent);
      return (await Promise.all(sent))[1];
    },
  };
}
