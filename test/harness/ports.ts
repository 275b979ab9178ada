import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { atEndOfFile } from './clean-up.js';

// Below the range from which the kernel serves outgoing connections.
const PORTS = [11_000, 32_000] as const;

/** A port that stays this test file's, also before its server has started and while it restarts. */
export async function freePort(): Promise<number> {
  for (let tried = 0; tried < 100; tried++) {
    const port = randomInt(...PORTS);
    // Holding the UDP port of the same number tells every other test process that this one is spoken for.
    const claim = createSocket('udp4').unref();
    atEndOfFile(() => claim.close());
    try {
      await once(claim.bind(port, '127.0.0.1'), 'listening');
      const probe = createServer().listen(port, '127.0.0.1');
      await once(probe, 'listening');
      await once(probe.close(), 'close');
      return port;
    } catch {
      continue;
    }
  }
  throw new Error('No port is free');
}
