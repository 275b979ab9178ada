import { execFileSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { startEmbeddedPostgres } from '../../dist/apps/cli/src/embedded-postgres/index.js';
import { bundleCli } from './bundle.js';

/** Starts the one Postgres that all test files share, and makes the folder for their files. */
export default async function globalSetup() {
  const folder = mkdtempSync(join(tmpdir(), 'laneway-test-'));
  process.env.TEST_CLI = await bundleCli(join(folder, 'bundle'));
  const postgres = await startEmbeddedPostgres({ folder: join(folder, 'shared'), durable: false });
  process.env.TEST_FOLDER = folder;
  process.env.TEST_POSTGRES_URL = postgres.url;
  globalThis.sharedPostgres = postgres;
  await createTemplate(postgres.url, folder);
}

/** A database that most stacks copy, rather than each run `laneway migrate`. */
async function createTemplate(serverUrl, cwd) {
  const server = new pg.Client(serverUrl);
  await server.connect();
  await server.query('create database migrated').finally(() => server.end());
  const env = { DATABASE_URL: Object.assign(new URL(serverUrl), { pathname: 'migrated' }).href };
  execFileSync(process.execPath, [process.env.TEST_CLI, 'migrate'], { cwd, env });
}
