import { type DynamicModule, Module, type NestApplicationOptions, type Provider } from '@nestjs/common';
import type { Logger } from 'pino';
import { type Config, Environment } from '#config';
import { Database, type DatabaseOptions } from '#database';
import { ModelSource } from '#model';
import { checkRowRules } from '#query';
import { ErrorLog } from './error-log/error-log.js';
import { Health } from './health/health.js';
import { nestLogger } from './logging/nest-logger.js';
import { checkMigrated } from './migrations/own-migrations.js';
import { adaptToPooler, checkSessions } from './pooler.js';
import { Shutdown } from './shutdown.js';
import { Telemetry } from './telemetry/telemetry.js';
import { waitForDatabase } from './wait-for-database.js';

export const CONFIG = Symbol('Config');
export const LOG = Symbol('Logger');

export type ServiceName = 'gateway' | 'worker' | 'reader';
export type PoolOptions = Partial<Pick<DatabaseOptions, 'size'>>;

const DEFAULT_POOL_SIZE = 10;

@Module({})
class ServiceModule {}

/** What the gateway, the worker and the reader each stand on. */
export class Service {
  readonly health = new Health();
  readonly shutdown: Shutdown;
  readonly nestOptions: Pick<NestApplicationOptions, 'logger' | 'abortOnError'>;

  constructor(
    readonly name: ServiceName,
    readonly environment: Environment,
    readonly config: Config,
    readonly log: Logger,
    readonly errorLog: ErrorLog,
    readonly telemetry: Telemetry,
  ) {
    this.shutdown = new Shutdown(log);
    this.nestOptions = { logger: nestLogger(log), abortOnError: false };
  }

  /**
   * The application's root: `modules`, each of which can inject `Environment`, `CONFIG`, `LOG`, `Health`,
   * `Shutdown`, `ErrorLog`, `Telemetry`, `Database` and `ModelSource`. Creating it waits for the database.
   */
  rootModule(modules: DynamicModule['imports'], pool: PoolOptions = {}): DynamicModule {
    const providers: Provider[] = [
      { provide: Environment, useValue: this.environment },
      { provide: CONFIG, useValue: this.config },
      { provide: LOG, useValue: this.log },
      { provide: ErrorLog, useValue: this.errorLog },
      { provide: Telemetry, useValue: this.telemetry },
      { provide: Health, useValue: this.health },
      { provide: Shutdown, useValue: this.shutdown },
      { provide: Database, useFactory: () => this.openDatabase(pool) },
      {
        provide: ModelSource,
        inject: [Database],
        useFactory: (database: Database) => this.openModel(database),
      },
    ];
    const shared = { module: ServiceModule, global: true, providers, exports: providers };
    return { module: class RootModule {}, imports: [shared, ...(modules ?? [])] };
  }

  private async openDatabase({ size = DEFAULT_POOL_SIZE }: PoolOptions): Promise<Database> {
    const { databaseUrl: url, databasePoolSize } = this.environment;
    const name = `laneway ${this.name}`;
    // Probes have their own connection: a service whose pool is busy is still a working one.
    const probes = new Database({ url, name: `${name} health`, size: 1 });
    await waitForDatabase(probes, this.environment, (message) => this.log.warn(message));
    await adaptToPooler(probes, this.environment, this.log);
    await checkMigrated(probes);
    if (this.name !== 'reader') await checkSessions(probes, this.environment, this.log);
    this.errorLog.open(this.log);
    this.health.add('database', 'always', () => probes.query('select'));
    const database = new Database({ url, name, size: databasePoolSize ?? size });
    this.telemetry.metrics?.watchPool('main', database.pool);
    return database;
  }

  private async openModel(database: Database): Promise<ModelSource> {
    // Under `laneway dev` three services share one terminal, and one account of the model is enough.
    const quiet = this.environment.development && this.name !== 'gateway';
    const source = await ModelSource.open(
      database,
      this.config,
      quiet ? this.log.child({}, { level: 'error' }) : this.log,
    );
    this.shutdown.on('connections', () => source.close());
    checkRowRules(source.current, this.config);
    return source;
  }
}
