import type pg from 'pg';
import type { Query, ResultRow } from '#query';
import type { PreparedStatements } from './prepared-statements.js';

export interface Asked {
  readonly query: Query;
  /** Called as soon as the query has ended, so that the answers of a round trip are never all in memory. */
  resolve(row: ResultRow | undefined): void;
}

export interface TripResult {
  /** How many queries ran to their end. Postgres skips all that follows a failure. */
  readonly answered: number;
  readonly error?: Error;
}

/**
 * Sends settings and queries together, with one Sync after the last, which makes them one transaction without a
 * `begin` or a `commit`. With no `prepared`, each statement is parsed anew.
 */
export function roundTrip(
  client: pg.ClientBase,
  settings: Query,
  asked: readonly Asked[],
  prepared: PreparedStatements | undefined,
): Promise<TripResult> {
  const statements = [settings, ...asked.map(({ query }) => query)];
  return new Promise((resolve) => {
    let completed = 0;
    let row: ResultRow | undefined;
    const end = (error?: Error): void => resolve({ answered: Math.max(0, completed - 1), error });
    client.query({
      submit: (connection: pg.Connection) => send(connection, statements, prepared),
      handleDataRow({ fields }: { fields: ResultRow }): void {
        row = fields;
      },
      handleCommandComplete(): void {
        const statement = statements[completed];
        if (statement) prepared?.confirm(statement);
        if (completed > 0) asked[completed - 1]?.resolve(row);
        completed++;
        row = undefined;
      },
      handleReadyForQuery: () => end(),
      handleError: end,
    });
  });
}

function send(
  connection: pg.Connection,
  statements: readonly Query[],
  prepared: PreparedStatements | undefined,
): void {
  const unprepared = new Set(statements.filter((query) => !prepared?.use(query)).map(({ name }) => name));
  connection.stream.cork();
  // These come first, since an error skips all that follows it. To close a statement that is not there is no error.
  const closed = prepared ? [...prepared.takeEvicted(), ...unprepared] : [];
  for (const name of closed) connection.close({ type: 'S', name }, true);
  for (const query of statements) {
    const name = prepared ? query.name : '';
    if (unprepared.delete(query.name) || !prepared)
      connection.parse({ name, text: query.text, types: [] }, true);
    connection.bind({ statement: name, values: [...query.values] }, true);
    connection.execute({}, true);
  }
  connection.sync();
  connection.stream.uncork();
}
