import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { StartupError } from '#errors';
import { freePort } from '../free-port.js';
import { type Account, accountFor, handOver, launch } from './account.js';
import { findBinaries } from './binaries.js';
import { createCluster, SUPERUSER } from './create-cluster.js';
import { type DataFolder, openDataFolder } from './data-folder.js';
import { clearLeftovers, readPostmaster, stopWithThisProcess } from './postmaster.js';

export interface EmbeddedOptions {
  readonly folder: string;
  /** A free one by default. */
  readonly port?: number;
  /** `false` skips `fsync`: the data survives a crash of Postgres, but not of the machine. */
  readonly durable?: boolean;
}

export interface EmbeddedPostgres {
  readonly url: string;
  readonly pid: number;
  readonly logFile: string;
  /** Settles once the server has ended, for whatever reason, and the folder is free again. */
  readonly ended: Promise<void>;
  /** `SIGINT` is Postgres's clean shutdown. `SIGQUIT` ends it as a crash would. */
  stop(signal?: 'SIGINT' | 'SIGQUIT'): Promise<void>;
}

// A killed server's backends linger for a moment, and a free port can be taken before Postgres binds it.
const PASSING_FAILURES = /shared memory block .* is still in use|could not bind/;
const START_ATTEMPTS = 40;

/** Starts a Postgres on loopback that keeps its data in `folder`, and ends when this process does. */
export async function startEmbeddedPostgres(options: EmbeddedOptions): Promise<EmbeddedPostgres> {
  const folder = await openDataFolder(options.folder);
  try {
    const account = accountFor(folder.cluster);
    const { initdb, postgres } = findBinaries(account);
    if (!existsSync(folder.cluster)) await createCluster(folder, initdb, account, options.durable ?? true);
    await clearLeftovers(folder);
    handOver(folder.cluster, account);
    return await serve(folder, postgres, account, options);
  } catch (error) {
    folder.unlock();
    throw error;
  }
}

async function serve(
  folder: DataFolder,
  program: string,
  account: Account,
  options: EmbeddedOptions,
): Promise<EmbeddedPostgres> {
  for (let attempt = 1; ; attempt++) {
    const port = options.port ?? (await freePort());
    const settings = [
      `--cluster_name=${folder.identity}`,
      '--listen_addresses=127.0.0.1',
      `--port=${port}`,
      '--unix_socket_directories=',
      '--max_connections=400',
      `--fsync=${options.durable ?? true}`,
    ];
    const server = launch({
      program,
      account,
      folder: folder.cluster,
      logFile: folder.logFile,
      argumentsFor: (path) => ['-D', path, ...settings],
    });
    await once(server, 'spawn');
    stopWithThisProcess(server);
    if (await becomesReady(server, folder)) return running(server, folder, port);

    const log = readFileSync(folder.logFile, 'utf8');
    if (attempt === START_ATTEMPTS || !PASSING_FAILURES.test(log)) {
      throw new StartupError(`The embedded Postgres did not start:\n${log}`);
    }
    await sleep(250);
  }
}

async function becomesReady(server: ChildProcess, folder: DataFolder): Promise<boolean> {
  while (server.exitCode === null && server.signalCode === null) {
    const { pid, ready } = readPostmaster(folder);
    if (ready && pid === server.pid) return true;
    await sleep(20);
  }
  return false;
}

function running(server: ChildProcess, folder: DataFolder, port: number): EmbeddedPostgres {
  const ended = once(server, 'exit').then(folder.unlock);
  return {
    url: `postgres://${SUPERUSER}:${folder.password}@127.0.0.1:${port}/postgres`,
    pid: Number(server.pid),
    logFile: folder.logFile,
    ended,
    stop(signal = 'SIGINT') {
      server.kill(signal);
      return ended;
    },
  };
}
