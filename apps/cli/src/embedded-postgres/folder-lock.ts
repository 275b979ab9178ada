import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StartupError } from '#errors';
import { outlastPredecessor } from '../outlast-predecessor.js';

/** Takes a folder for this process. The lock is a listening socket, so it ends with us, however we end. */
export async function lockFolder(path: string, identity: string): Promise<() => void> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await outlastPredecessor(async () => once(server.listen(await lockAddress(identity)), 'listening'));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw new StartupError(`Another laneway dev is using ${path}. Stop it, or pass another --data-dir.`);
  }
  return () => void server.close();
}

async function lockAddress(identity: string): Promise<string> {
  if (process.platform === 'linux') return `\0${identity}`;
  if (process.platform === 'win32') return `\\\\.\\pipe\\${identity}`;
  // Elsewhere a socket is a file, which outlives a killed owner.
  const file = join(tmpdir(), `${identity}.sock`);
  const probe = connect(file);
  await once(probe, 'connect').catch(() => rmSync(file, { force: true }));
  probe.destroy();
  return file;
}
