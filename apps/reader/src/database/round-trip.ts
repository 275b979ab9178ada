import type pg from 'pg';
import type { Query, ResultRow } from '#query';
import type { PreparedStatements } from './prepared-statements.js';

/**
 * Sends statements together, with one Sync after the last, which makes them one transaction without a `begin`
 * or a `commit`. Gives the last statement's row. With no `prepared`, each is parsed anew.
 */
export function roundTrip(
  client: pg.ClientBase,
  queries: readonly Query[],
  prepared: PreparedStatements | undefined,
): Promise<ResultRow | undefined> {
  return new Promise((resolve, reject) => {
    let completed = 0;
    let row: ResultRow | undefined;
    client.query({
      submit: (connection: pg.Connection) => send(connection, queries, prepared),
      handleDataRow({ fields }: { fields: ResultRow }): void {
        if (completed === queries.length - 1) row = fields;
      },
      handleCommandComplete(): void {
        const query = queries[completed++];
        if (query) prepared?.confirm(query);
      },
      handleReadyForQuery(): void {
        resolve(row);
      },
      handleError: reject,
    });
  });
}

function send(
  connection: pg.Connection,
  queries: readonly Query[],
  prepared: PreparedStatements | undefined,
): void {
  const unprepared = queries.filter((query) => !prepared?.use(query));
  connection.stream.cork();
  // These come first, since an error skips all that follows it. To close a statement that is not there is no error.
  const closed = prepared ? [...prepared.takeEvicted(), ...unprepared.map(({ name }) => name)] : [];
  for (const name of closed) connection.close({ type: 'S', name }, true);
  for (const query of queries) {
    const name = prepared ? query.name : '';
    if (unprepared.includes(query)) connection.parse({ name, text: query.text, types: [] }, true);
    connection.bind({ statement: name, values: [...query.values] }, true);
    connection.execute({}, true);
  }
  connection.sync();
  connection.stream.uncork();
}
