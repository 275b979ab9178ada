import type pg from 'pg';
import type { Query, ResultRow } from '#query';
import type { PreparedStatements } from './prepared-statements.js';

export interface Answers {
  /** The row, if any, of each query that ran to its end. */
  readonly rows: readonly (ResultRow | undefined)[];
  /** Postgres skips all that follows a failure. */
  readonly error?: Error;
}

/**
 * Sends settings and queries together, with one Sync after the last, which makes them one transaction without a
 * `begin` or a `commit`. With no `prepared`, each statement is parsed anew.
 */
export function roundTrip(
  client: pg.ClientBase,
  settings: Query,
  queries: readonly Query[],
  prepared: PreparedStatements | undefined,
): Promise<Answers> {
  const statements = [settings, ...queries];
  return new Promise((resolve) => {
    const rows: (ResultRow | undefined)[] = [];
    let row: ResultRow | undefined;
    client.query({
      submit: (connection: pg.Connection) => send(connection, statements, prepared),
      handleDataRow({ fields }: { fields: ResultRow }): void {
        row = fields;
      },
      handleCommandComplete(): void {
        const statement = statements[rows.length];
        if (statement) prepared?.confirm(statement);
        rows.push(row);
        row = undefined;
      },
      handleReadyForQuery: () => resolve({ rows: rows.slice(1) }),
      handleError: (error: Error) => resolve({ rows: rows.slice(1), error }),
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
    if (unprepared.delete(query.name) || !prepared) connection.parse({ name, text: query.text, types: [] }, true);
    connection.bind({ statement: name, values: [...query.values] }, true);
    connection.execute({}, true);
  }
  connection.sync();
  connection.stream.uncork();
}
