import { once } from 'node:events';
import { createServer } from 'node:net';
import { listen } from '#service';
import { freePort } from '../free-port.js';
import { outlastPredecessor } from '../outlast-predecessor.js';

/** Finds out that the port is taken before anything is started. 0 stands for any free one. */
export async function gatewayPort(host: string, port: number): Promise<number> {
  if (port === 0) return freePort();
  const probe = createServer((socket) => socket.destroy());
  await outlastPredecessor(() => listen(probe, { host, port }, 'PORT (or --port)'));
  await once(probe.close(), 'close');
  return port;
}
