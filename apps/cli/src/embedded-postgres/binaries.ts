import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { StartupError } from '#errors';
import type { Account } from './account.js';
import { POSTGRES_MAJOR } from './data-folder.js';
import { packagedFolders } from './packaged-binaries.js';

export interface Binaries {
  readonly initdb: string;
  readonly postgres: string;
}

// Debian keeps a server's programs off the PATH.
const DEBIAN_FOLDER = `/usr/lib/postgresql/${POSTGRES_MAJOR}/bin`;

/** Finds Postgres programs that the account can run: the machine's own, or else those of the npm package. */
export function findBinaries(account: Account): Binaries {
  const own = [...(process.env.PATH ?? '').split(delimiter), DEBIAN_FOLDER]
    .filter((folder) => isAbsolute(folder) && existsSync(join(folder, 'postgres')))
    .map(binariesIn)
    .find((binaries) => problemWith(binaries, account) === undefined);
  return own ?? packaged(account);
}

function packaged(account: Account): Binaries {
  const problems: string[] = [];
  for (const folder of packagedFolders()) {
    try {
      const binaries = binariesIn(folder());
      const problem = problemWith(binaries, account);
      if (problem === undefined) return binaries;
      problems.push(problem);
    } catch (error) {
      problems.push((error as Error).message);
    }
  }
  throw new StartupError(`The embedded Postgres cannot run here (${problems.join('; ')}). Set DATABASE_URL.`);
}

function binariesIn(folder: string): Binaries {
  return { initdb: join(folder, 'initdb'), postgres: join(folder, 'postgres') };
}

function problemWith({ initdb, postgres }: Binaries, account: Account): string | undefined {
  for (const program of [initdb, postgres]) {
    const { status, error, stdout, stderr } = spawnSync(program, ['--version'], { ...account, cwd: '/' });
    if (status !== 0) return error?.message ?? String(stderr).trim();
    const version = String(stdout).trim();
    if (!version.includes(`(PostgreSQL) ${POSTGRES_MAJOR}.`)) return `${program} is ${version}`;
  }
  return undefined;
}
