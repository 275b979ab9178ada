import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from '@swc/core';
import { createDatabase } from './database.js';
import { createFolder, REPOSITORY } from './folders.js';
import { freePort } from './ports.js';
import type { PrivatePostgres } from './private-postgres.js';
import { runCli, type Variables } from './process.js';
import type { PrivateRedis } from './redis.js';
import { Service, type ServiceName } from './service.js';

export interface StackOptions {
  /** Applied before the services start, and before any `laneway migrate`. */
  sql?: string;
  /** The source of a TypeScript config file. `auth` is `'none'` unless it says otherwise. */
  config?: string;
  redis?: PrivateRedis;
  postgres?: PrivatePostgres;
  /** For every process of the stack. */
  env?: Variables;
  /** Those to start now: all three by default. */
  services?: ServiceName[];
  /** `false` leaves `laneway migrate` to the test. `true` runs it, even where a migrated copy would do. */
  migrate?: boolean;
}

export type Stack = Awaited<ReturnType<typeof startStack>>;

/** Migrates a new database and runs real services on it, until the test file ends. */
export async function startStack(options: StackOptions = {}) {
  const copies = canCopyTemplate(options);
  const database = await createDatabase(options.sql, options.postgres?.url, copies ? 'migrated' : undefined);
  const folder = createProject(options.config ?? 'export default {};');
  const readerPort = await freePort();
  const env: Variables = {
    DATABASE_URL: database.url,
    REDIS_URL: options.redis?.url,
    READER_ADDRESS: `127.0.0.1:${readerPort}`,
    ...options.env,
  };
  const services: Service[] = [];
  const first = (name: ServiceName) => services.find((service) => service.name === name)!;
  const isExcused = (check: string) => check === 'reader' && !first('reader');
  const cli = (args: string[], extra?: Variables) => runCli(args, { cwd: folder, env: { ...env, ...extra } });

  /** Starts a service without waiting for it. The first reader gets the port that gateways look for. */
  async function spawn(name: ServiceName, extra?: Variables) {
    const port = name === 'reader' && !first('reader') ? readerPort : await freePort();
    const ports = { PORT: String(port), OPS_PORT: String(await freePort()) };
    const service = new Service(name, folder, { ...env, ...ports, ...extra }, isExcused);
    services.push(service);
    return service;
  }

  const start = async (name: ServiceName, extra?: Variables) => (await spawn(name, extra)).ready();

  const migration = options.migrate === false || copies ? undefined : await cli(['migrate']);
  if (migration && migration.code !== 0) throw new Error(`laneway migrate failed:\n${migration.output}`);
  await Promise.all(
    (options.services ?? (['gateway', 'worker', 'reader'] as const)).map((name) => start(name)),
  );

  return {
    ...database,
    folder,
    env,
    cli,
    spawn,
    startGateway: (extra?: Variables) => start('gateway', extra),
    startWorker: (extra?: Variables) => start('worker', extra),
    startReader: (extra?: Variables) => start('reader', extra),
    /** Kills every service, for a file that goes on to another stack. */
    stop: () => Promise.all(services.map((service) => service.kill())),
    get gateway() {
      return first('gateway');
    },
    get worker() {
      return first('worker');
    },
    get reader() {
      return first('reader');
    },
    get http() {
      return first('gateway').http;
    },
  };
}

/** Where `laneway migrate` would do no more than it did for the shared Postgres's template. */
function canCopyTemplate({ postgres, migrate, config = '', env = {} }: StackOptions) {
  return (
    !postgres &&
    migrate === undefined &&
    !env.LANEWAY_CONFIG &&
    !env.DATABASE_URL &&
    !/migrations|laneway\.config/.test(config)
  );
}

/** The config is given as JavaScript, which spares each process a compiler. */
function createProject(config: string) {
  const jsc = { target: 'es2022', parser: { syntax: 'typescript' } } as const;
  const folder = createFolder({
    'config.mjs': transformSync(config, { jsc }).code,
    'laneway.config.mjs': `import config from './config.mjs';\nexport default { auth: 'none', ...config };`,
  });
  symlinkSync(join(REPOSITORY, 'node_modules'), join(folder, 'node_modules'));
  return folder;
}
