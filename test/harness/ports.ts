import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

// Below the range from which the kernel serves outgoing connections, and apart for each Jest worker,
// so that a port stays free while its server restarts.
const PORTS_PER_WORKER = 2500;
const first = 11_000 + (Number(process.env.JEST_WORKER_ID ?? 0) % 8) * PORTS_PER_WORKER;
let offset = randomInt(PORTS_PER_WORKER);

export async function freePort(): Promise<number> {
  for (let tried = 0; tried < PORTS_PER_WORKER; tried++) {
    const port = first + (offset++ % PORTS_PER_WORKER);
    const server = createServer().listen(port, '127.0.0.1');
    try {
      await once(server, 'listening');
    } catch {
      continue;
    }
    await once(server.close(), 'close');
    return port;
  }
  throw new Error('No port is free');
}
