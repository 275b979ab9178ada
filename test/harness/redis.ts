import { Redis } from 'ioredis';
import { createFolder } from './folders.js';
import { freePort } from './ports.js';
import { TestProcess } from './process.js';
import { describeWith } from './programs.js';

export const describeWithRedis = describeWith('redis-server');

export type PrivateRedis = Awaited<ReturnType<typeof startRedis>>;

/** A Redis for one test file. It keeps nothing on disk, so a restart loses every job. */
export async function startRedis() {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const settings = ['--port', String(port), '--bind', '127.0.0.1', '--save', ''];
  let server: TestProcess;

  async function start() {
    server = new TestProcess('redis-server', settings, { cwd: createFolder() });
    await server.waitForOutput(/Ready to accept connections/);
  }

  async function stop() {
    await server.kill();
  }

  async function call(command: string, ...values: string[]) {
    const client = new Redis(url, { retryStrategy: () => null });
    try {
      return await client.call(command, ...values);
    } finally {
      client.disconnect();
    }
  }

  await start();
  return {
    url,
    start,
    stop,
    call,
    restart: () => stop().then(start),
    flush: () => call('flushall'),
    signal: (signal: NodeJS.Signals) => server.signal(signal),
  };
}
