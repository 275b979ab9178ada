import type pg from 'pg';
import {
  Database,
  GatheredTransaction,
  localSettings,
  prepared,
  type PreparedSql,
  type Queryable,
} from '#database';
import { News } from './news.js';
import { INDEXES_ONLY, KEPT_PLANS } from './settings.js';

// A stricter level would take the renewal of a command's lease for a conflict.
export const BEGIN = prepared('begin isolation level read committed');
// A frozen process keeps its locks until Postgres ends its connection.
const SETTINGS = { idle_in_transaction_session_timeout: "'5s'", ...INDEXES_ONLY };
const USUAL = localSettings(SETTINGS);
const FOR_PREPARED = localSettings({ ...SETTINGS, ...KEPT_PLANS });

/** The connection to the `laneway` schema. Statements that do not wait for each other share a round trip. */
export class Journal implements Queryable {
  readonly database: Database;

  constructor(
    url: string,
    size: number,
    readonly publish: (news: News) => void,
  ) {
    this.database = new Database({ url, name: 'laneway journal', size });
  }

  /** `onConnection` is called before anything is sent, so a failure without it is a failure to connect. */
  query<Row>(
    sql: string | PreparedSql,
    values?: readonly unknown[],
    onConnection?: (transaction: GatheredTransaction) => void,
  ): Promise<Row[]> {
    return this.database.withConnection((client) =>
      inTransaction(client, typeof sql === 'string' ? USUAL : FOR_PREPARED, async (transaction) => {
        onConnection?.(transaction);
        const [rows] = await Promise.all([transaction.query<Row>(sql, values), transaction.commit()]);
        return rows;
      }),
    );
  }

  /** Runs a transaction, and publishes its news if it commits. */
  async change<Result>(
    work: (transaction: GatheredTransaction, news: News) => Promise<Result>,
  ): Promise<Result> {
    const news = new News();
    const result = await this.database.withConnection((client) =>
      inTransaction(client, USUAL, (transaction) => work(transaction, news)),
    );
    this.publish(news);
    return result;
  }

  close(): Promise<void> {
    return this.database.close();
  }
}

async function inTransaction<Result>(
  client: pg.ClientBase,
  settings: PreparedSql,
  work: (transaction: GatheredTransaction) => Promise<Result>,
): Promise<Result> {
  const transaction = new GatheredTransaction(client);
  // The work's first statement goes with these, and fails if they do.
  const begun = Promise.all([transaction.query(BEGIN), transaction.query(settings)]);
  begun.catch(() => undefined);
  try {
    const result = await work(transaction);
    await begun;
    await transaction.commit();
    return result;
  } catch (error) {
    await transaction.rollBack();
    throw error;
  }
}
