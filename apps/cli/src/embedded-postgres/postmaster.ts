import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StartupError } from '#errors';
import type { DataFolder } from './data-folder.js';

const POLL_INTERVAL = 25;
const STOP_TIMEOUT = 30_000;

/** What the server last wrote in its `postmaster.pid`. */
export function readPostmaster(folder: DataFolder): { pid: number; ready: boolean } {
  const lines = readIfThere(join(folder.cluster, 'postmaster.pid')).split('\n');
  return { pid: Number(lines[0]), ready: lines[7]?.trim() === 'ready' };
}

/** Ends a server that a killed run left in this folder, and clears its lock file. */
export async function clearLeftovers(folder: DataFolder): Promise<void> {
  if (process.platform === 'win32') return;
  const { pid } = readPostmaster(folder);
  // The number may be a zombie's by now, or another program's. Postgres would take either for itself.
  const running = (): boolean => pid > 0 && commandLine(pid).includes(folder.identity);
  const deadline = Date.now() + STOP_TIMEOUT;
  while (running()) {
    if (Date.now() > deadline) throw new StartupError(`An earlier Postgres (process ${pid}) does not stop.`);
    signalIfThere(pid, 'SIGINT');
    await sleep(POLL_INTERVAL);
  }
  rmSync(join(folder.cluster, 'postmaster.pid'), { force: true });
}

/** Has the server shut down when this process ends, even by `kill -9`: that closes the shell's input. */
export function stopWithThisProcess(server: ChildProcess): void {
  if (process.platform === 'win32') return;
  const watcher = spawn('/bin/sh', ['-c', 'read -r _; kill -INT "$0"', String(server.pid)], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // Without a shell, the next start clears the server away.
  watcher.on('error', () => undefined);
  server.once('exit', () => watcher.kill('SIGKILL'));
}

function commandLine(pid: number): string {
  if (process.platform === 'linux') return readIfThere(`/proc/${pid}/cmdline`);
  return spawnSync('ps', ['-ww', '-o', 'args=', '-p', String(pid)], { encoding: 'utf8' }).stdout;
}

function readIfThere(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

function signalIfThere(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}
