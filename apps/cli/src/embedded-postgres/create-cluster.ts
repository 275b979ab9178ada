import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { StartupError } from '#errors';
import { type Account, handOver, launch } from './account.js';
import type { DataFolder } from './data-folder.js';

// Not 'laneway': a schema with the user's name comes first in the search path, and would get their tables.
export const SUPERUSER = 'postgres';
const DRAFT = 'postgres.new-';

/** Runs `initdb` in a draft folder, so that an interrupted first start leaves no half-made cluster. */
export async function createCluster(
  folder: DataFolder,
  initdb: string,
  account: Account,
  durable: boolean,
): Promise<void> {
  for (const abandoned of fs.readdirSync(folder.path).filter((name) => name.startsWith(DRAFT))) {
    fs.rmSync(join(folder.path, abandoned), { recursive: true, force: true, maxRetries: 5 });
  }
  const draft = fs.mkdtempSync(join(folder.path, DRAFT));
  fs.writeFileSync(join(draft, 'password'), folder.password);
  handOver(draft, account);

  const child = launch({
    program: initdb,
    account,
    folder: draft,
    logFile: folder.logFile,
    argumentsFor: (path) => [
      `--pgdata=${join(path, 'data')}`,
      `--pwfile=${join(path, 'password')}`,
      `--username=${SUPERUSER}`,
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      // Built into Postgres: it knows Unicode's cases and needs no locale of the machine.
      '--locale=C',
      '--locale-provider=builtin',
      '--builtin-locale=C.UTF-8',
      ...(durable ? [] : ['--no-sync']),
    ],
  });
  await once(child, 'exit');
  if (child.exitCode === 0) fs.renameSync(join(draft, 'data'), folder.cluster);
  fs.rmSync(draft, { recursive: true });
  if (child.exitCode !== 0) {
    throw new StartupError(
      `The embedded Postgres could not be set up:\n${fs.readFileSync(folder.logFile, 'utf8')}`,
    );
  }
}
