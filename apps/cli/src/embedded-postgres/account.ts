import { type ChildProcess, spawn } from 'node:child_process';
import { chmodSync, closeSync, existsSync, lchownSync, openSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { StartupError } from '#errors';

/** The user that Postgres runs as. Empty means this process's own. */
export interface Account {
  readonly uid?: number;
  readonly gid?: number;
}

const NOBODY = { uid: 65534, gid: 65534 };

/** Postgres refuses to run as root, so root runs it as the owner of the data, or else as `nobody`. */
export function accountFor(cluster: string): Account {
  const self = process.getuid?.();
  const owner = statSync(cluster, { throwIfNoEntry: false });
  if (self === 0) return owner && owner.uid !== 0 ? { uid: owner.uid, gid: owner.gid } : NOBODY;
  if (owner && self !== undefined && owner.uid !== self) {
    throw new StartupError(
      `${cluster} belongs to another user. Run as that user, or pass another --data-dir.`,
    );
  }
  return {};
}

/** Makes a folder the account's alone, as Postgres demands. */
export function handOver(folder: string, { uid, gid }: Account): void {
  chmodSync(folder, 0o700);
  if (uid === undefined || gid === undefined || statSync(folder).uid === uid) return;
  for (const entry of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    lchownSync(join(folder, entry), uid, gid);
  }
  lchownSync(folder, uid, gid);
}

export interface Launch {
  readonly program: string;
  readonly account: Account;
  readonly folder: string;
  /** The arguments, given the path by which the program reaches `folder`. */
  readonly argumentsFor: (folder: string) => string[];
  /** Receives the program's output, in place of what it held. */
  readonly logFile: string;
}

/** Starts a Postgres program in a session of its own, so that Ctrl-C reaches it only through us. */
export function launch({ program, account, folder, argumentsFor, logFile }: Launch): ChildProcess {
  // Another user may not pass through the folder's parents (/root is 0700). An inherited descriptor
  // leads straight to the folder, and nobody's permissions have to be loosened.
  const inherited = account.uid !== undefined && existsSync('/proc/self/fd') ? [openSync(folder, 'r')] : [];
  const log = openSync(logFile, 'w', 0o600);
  try {
    return spawn(program, argumentsFor(inherited.length > 0 ? '/proc/self/fd/3' : folder), {
      ...account,
      cwd: '/',
      env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, LC_ALL: 'C', TZ: 'UTC' },
      stdio: ['ignore', log, log, ...inherited],
      detached: true,
      windowsHide: true,
    });
  } finally {
    for (const descriptor of [log, ...inherited]) closeSync(descriptor);
  }
}
