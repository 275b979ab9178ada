import { connect } from 'node:net';
import type pg from 'pg';

interface Backend {
  readonly host: string;
  readonly port: number;
  readonly processID: number;
  readonly secretKey: number;
}

const CANCEL_REQUEST = 80877102;
const GIVE_UP_AFTER = 5000;

/**
 * Asks the server to cancel what the client is running. This takes no pooled connection, and a pooler passes it
 * on. If it is lost, the statement's timeout still ends the query.
 */
export function cancelQuery(client: pg.PoolClient): void {
  const { host, port, processID, secretKey } = client as unknown as Backend;
  const request = Buffer.alloc(16);
  [request.length, CANCEL_REQUEST, processID, secretKey].forEach((word, index) =>
    request.writeInt32BE(word, index * 4),
  );
  const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
  socket.on('error', () => undefined).setTimeout(GIVE_UP_AFTER, () => socket.destroy());
  socket.resume().write(request);
}
