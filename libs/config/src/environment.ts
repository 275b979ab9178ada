import { BlockList, isIP } from 'node:net';
import { z } from 'zod';
import { StartupError } from '#errors';
import { duration } from './quantities.js';

export interface Address {
  readonly host: string;
  readonly port: number;
}

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;
const ADDRESS = /^(?:\[(?<ipv6>[\da-f:.]+)\]|(?<name>[\w.-]+)):(?<port>\d+)$/i;

function wholeNumber(least: number, most: number, what: string): z.ZodType<number, string> {
  const inRange = (text: string): boolean => /^\d+$/.test(text) && +text >= least && +text <= most;
  return z.string().refine(inRange, `expected ${what} from ${least} to ${most}`).transform(Number);
}

function url(scheme: RegExp, example: string): z.ZodType<string, string> {
  // A URL for a Unix socket has a user and no host, which `URL` does not take.
  const readable = (text: string): boolean => scheme.test(text) && URL.canParse(text.replace('@/', '@host/'));
  return z.string().refine(readable, `expected a URL such as ${example}, its password percent-encoded`);
}

const databaseUrl = url(/^postgres(ql)?:\/\//, 'postgres://user:password@host:5432/database');
const collectorUrl = url(/^https?:\/\//, 'http://collector:4318');
const flag = z.stringbool('expected true or false');
const port = wholeNumber(0, 65_535, 'a port');

const addresses = z
  .string()
  .transform((list) => list.split(',').map((address) => ADDRESS.exec(address.trim())?.groups ?? {}))
  .transform((list) =>
    list.map((parts) => ({ host: parts.ipv6 ?? parts.name ?? '', port: Number(parts.port) })),
  )
  .refine(
    (list) => list.every((address) => address.port >= 1 && address.port <= 65_535),
    'expected host:port, or several with commas between them',
  );

const variables = z.object({
  DATABASE_URL: databaseUrl.optional(),
  DATABASE_DIRECT_URL: databaseUrl.optional(),
  DATABASE_REPLICA_URL: databaseUrl.optional(),
  DATABASE_PREPARE: flag.optional(),
  DATABASE_POOL_SIZE: wholeNumber(1, 1000, 'a number').optional(),
  JOURNAL_POOL_SIZE: wholeNumber(2, 1000, 'a number').optional(),
  DATABASE_WAIT: duration.optional(),
  REDIS_URL: url(/^rediss?:\/\//, 'redis://host:6379').optional(),
  LANEWAY_CONFIG: z.string().optional(),
  HOST: z.string().default('127.0.0.1'),
  PORT: port.optional(),
  OPS_PORT: port.optional(),
  READER_ADDRESS: addresses.prefault('127.0.0.1:4000'),
  READER_TOKEN: z.string().optional(),
  LOG_LEVEL: z.enum(LOG_LEVELS, `expected one of ${LOG_LEVELS.join(', ')}`).default('info'),
  OTEL_EXPORTER_OTLP_ENDPOINT: collectorUrl.optional(),
  OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: collectorUrl.optional(),
  OTEL_SDK_DISABLED: flag.default(false),
});

export type Variables = z.output<typeof variables>;

/** Checks the variables that Laneway reads. An empty one counts as not set. */
export function readVariables(source: NodeJS.ProcessEnv): Variables {
  const result = variables.safeParse(Object.fromEntries(Object.entries(source).filter(([, value]) => value)));
  if (result.success) return checkTogether(result.data);
  // Values are left out: some are secrets.
  const problems = result.error.issues.map((issue) => `${String(issue.path[0])}: ${issue.message}.`);
  throw new StartupError(problems.join('\n'));
}

/** `laneway dev` would otherwise mix its embedded Postgres with another database. */
function checkTogether(given: Variables): Variables {
  const stray = (['DATABASE_DIRECT_URL', 'DATABASE_REPLICA_URL'] as const).find((name) => given[name]);
  if (stray === undefined || given.DATABASE_URL !== undefined) return given;
  throw new StartupError(`${stray} is set, and DATABASE_URL is not. Set both, or neither.`);
}

export interface EnvironmentDefaults {
  readonly port?: number;
  readonly databaseWait?: number;
  readonly development?: boolean;
}

/** What a process is told through its environment variables. */
export class Environment {
  readonly databaseUrl: string;
  /** For what needs a session of its own, which a transaction pooler does not give. */
  readonly directDatabaseUrl: string;
  readonly replicaUrl: string | undefined;
  /** Whether to use prepared statements. Unset, they are used unless a pooler is in the way. */
  readonly databasePrepare: boolean | undefined;
  readonly databasePoolSize: number | undefined;
  readonly journalPoolSize: number | undefined;
  /** How long a start waits for the database, in milliseconds. */
  readonly databaseWait: number;
  readonly redisUrl: string | undefined;
  readonly configFile: string | undefined;
  readonly host: string;
  readonly port: number;
  readonly opsPort: number | undefined;
  /** Each host may resolve to many readers. */
  readonly readerAddresses: readonly Address[];
  readonly readerToken: string | undefined;
  readonly logLevel: Variables['LOG_LEVEL'];
  readonly exportsSpans: boolean;
  /** Whether `laneway dev` runs this process. */
  readonly development: boolean;

  constructor(source: NodeJS.ProcessEnv, defaults: EnvironmentDefaults = {}) {
    const given = readVariables(source);
    if (given.DATABASE_URL === undefined) {
      throw new StartupError(
        'DATABASE_URL is not set. Set it, or run `laneway dev` for an embedded Postgres.',
      );
    }
    this.databaseUrl = given.DATABASE_URL;
    this.directDatabaseUrl = given.DATABASE_DIRECT_URL ?? given.DATABASE_URL;
    this.replicaUrl = given.DATABASE_REPLICA_URL;
    this.databasePrepare = given.DATABASE_PREPARE;
    this.databasePoolSize = given.DATABASE_POOL_SIZE;
    this.journalPoolSize = given.JOURNAL_POOL_SIZE;
    this.databaseWait = given.DATABASE_WAIT ?? defaults.databaseWait ?? 60_000;
    this.redisUrl = given.REDIS_URL;
    this.configFile = given.LANEWAY_CONFIG;
    this.host = given.HOST;
    this.port = given.PORT ?? defaults.port ?? 3000;
    this.opsPort = given.OPS_PORT;
    this.readerAddresses = given.READER_ADDRESS;
    this.readerToken = given.READER_TOKEN;
    this.logLevel = given.LOG_LEVEL;
    const collector = given.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT ?? given.OTEL_EXPORTER_OTLP_ENDPOINT;
    this.exportsSpans = collector !== undefined && !given.OTEL_SDK_DISABLED;
    this.development = defaults.development ?? false;
  }
}

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

/** Whether a host name or address can only mean this machine. */
export function isLoopback(host: string): boolean {
  const address = host.replace(/^\[(.*)\]$/, '$1');
  const family = isIP(address);
  if (family === 0) return /(^|\.)localhost\.?$/i.test(host);
  // The list is slow to ask, and with `auth: 'none'` every request asks.
  return family === 4 ? address.startsWith('127.') : loopback.check(address, 'ipv6');
}
