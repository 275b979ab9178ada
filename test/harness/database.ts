import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { Database } from '#database';
import { atEndOfFile } from './clean-up.js';

export interface TestDatabase {
  url: string;
  /** The product's own pool, for code under test. */
  database: Database;
  /** Gives the rows of the last statement, as `pg` parses them. With no values it takes a whole script. */
  sql<Row = Record<string, unknown>>(text: string, values?: unknown[]): Promise<Row[]>;
}

/** A new database with `script` applied: on the shared Postgres, or on the server at `serverUrl`. */
export async function createDatabase(
  script = '',
  serverUrl = process.env.TEST_POSTGRES_URL!,
  template = 'template1',
): Promise<TestDatabase> {
  const name = `test_${randomBytes(8).toString('hex')}`;
  const url = Object.assign(new URL(serverUrl), { pathname: name }).href;
  await runAlone(serverUrl, `create database ${name} template ${template}`);
  await runAlone(url, script);

  const database = new Database({ url, name: 'test', size: 10 });
  atEndOfFile(() => database.pool.ending || database.close());
  return {
    url,
    database,
    sql: async (text, values) => [await database.pool.query(text, values)].flat().at(-1)!.rows,
  };
}

/** On a connection of its own, so that a script's `set` reaches nothing else. */
async function runAlone(url: string, script: string) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    await client.query(script);
  } finally {
    await client.end();
  }
}
