import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import pg from 'pg';
import { startEmbeddedPostgres } from '../../../dist/apps/cli/src/embedded-postgres/index.js';
import { freePort } from '../../../dist/apps/cli/src/free-port.js';
import { readProcessorTimes } from './processor-time.js';
import { Program, type Variables } from './program.js';

export interface Settings {
  readonly rounds: number;
  /** About how long one run lasts. */
  readonly seconds: number;
  /** Parts of the names of the contenders to run. */
  readonly only?: readonly string[];
  /** Where Laneway's services write their CPU profiles. */
  readonly profile?: string;
}

/** A database and a Redis database that one contender has to itself. */
export interface Storage {
  readonly pool: pg.Pool;
  readonly variables: { readonly DATABASE_URL: string; readonly REDIS_URL: string };
}

export { freePort };

process.setMaxListeners(0);
process.once('SIGINT', () => process.exit(130));

/** One Postgres with default durability and one Redis with its append-only file, for all contenders of a work. */
export class Rig {
  private readonly programs: Program[] = [];
  private readonly pools: pg.Pool[] = [];

  private constructor(
    readonly settings: Settings,
    readonly folder: string,
    private readonly postgres: { readonly url: string; readonly pid: number; stop(): Promise<void> },
    private readonly redisPort: number,
  ) {}

  static async start(settings: Settings): Promise<Rig> {
    const folder = mkdtempSync(join(tmpdir(), 'laneway-bench-'));
    chmodSync(folder, 0o755);
    const postgres = await startEmbeddedPostgres({ folder: join(folder, 'postgres'), durable: true });
    const rig = new Rig(settings, folder, postgres, await freePort());
    const options = [
      '--port',
      String(rig.redisPort),
      '--bind',
      '127.0.0.1',
      '--appendonly',
      'yes',
      '--save',
      '',
    ];
    await rig.run('redis-server', options).says(/Ready to accept/);
    return rig;
  }

  run(program: string, args: readonly string[], variables: Variables = {}): Program {
    const started = new Program(program, args, variables, this.folder);
    this.programs.push(started);
    return started;
  }

  /** `file` is relative to the benchmark's `dist/`. */
  node(
    file: string,
    args: readonly string[],
    variables: Variables,
    options: readonly string[] = [],
  ): Program {
    return this.run(
      process.execPath,
      [...options, resolve(import.meta.dirname, '..', file), ...args],
      variables,
    );
  }

  async storage(script: string): Promise<Storage> {
    const number = this.pools.length;
    const server = new pg.Client(this.postgres.url);
    await server.connect();
    await server.query(`create database bench_${number}`).finally(() => server.end());
    const url = Object.assign(new URL(this.postgres.url), { pathname: `bench_${number}` }).href;
    const pool = new pg.Pool({ connectionString: url, max: 1 });
    this.pools.push(pool);
    await pool.query(script);
    return {
      pool,
      variables: { DATABASE_URL: url, REDIS_URL: `redis://127.0.0.1:${this.redisPort}/${number}` },
    };
  }

  /** The microseconds of CPU used so far: by Postgres, Redis, the contenders' own processes, and the load. */
  processorTimes(): number[] {
    const processorTime = readProcessorTimes();
    const [redis = 0, ...others] = this.programs.map(({ pid }) => processorTime(pid));
    const { user, system } = process.cpuUsage();
    return [
      processorTime(this.postgres.pid),
      redis,
      others.reduce((sum, one) => sum + one, 0),
      user + system,
    ];
  }

  /** Those of the contenders that are to run. */
  chosen<Contender extends { readonly name: string }>(contenders: readonly Contender[]): Contender[] {
    const { only } = this.settings;
    return contenders.filter(({ name }) => only?.some((part) => name.includes(part)) ?? true);
  }

  async stop(): Promise<void> {
    const [redis, ...others] = this.programs;
    await Promise.all([...others.map((program) => program.stop()), ...this.pools.map((pool) => pool.end())]);
    await Promise.all([redis?.stop(), this.postgres.stop()]);
    rmSync(this.folder, { recursive: true });
  }
}
