import { DataSource, type DataSourceOptions, MigrationExecutor } from 'typeorm';
import { connectionOptions } from '#database';
import { StartupError } from '#errors';

type PostgresOptions = Extract<DataSourceOptions, { type: 'postgres' }>;

export interface MigrationSet extends Pick<
  PostgresOptions,
  'schema' | 'entities' | 'migrations' | 'migrationsTableName'
> {
  /** Takes the place of the connection's own search path. */
  readonly searchPath?: string;
  /** Names that another table records as applied. */
  readonly appliedElsewhere?: readonly string[];
}

const silence = (): void => undefined;
const SILENT: PostgresOptions['logger'] = {
  log: silence,
  logMigration: silence,
  logQuery: silence,
  logQueryError: silence,
  logQuerySlow: silence,
  logSchemaBuild: silence,
};

/** Applies what is due of one set of TypeORM migrations, each in a transaction of its own. */
export async function applyMigrations(url: string, set: MigrationSet): Promise<string[]> {
  const { searchPath, appliedElsewhere = [], ...options } = set;
  const extra = {
    ...connectionOptions(url, 'laneway migrate'),
    options: searchPath && `-c search_path=${searchPath.replace(/[\\\s]/g, '\\$&')}`,
  };
  const source = new DataSource({ ...options, type: 'postgres', extra, logger: SILENT });
  await source.initialize().catch((error: unknown) => {
    throw new StartupError(`TypeORM refused the entities or migrations: ${messageOf(error)}`, {
      cause: error,
    });
  });
  try {
    const due = source.migrations.filter(
      (migration) => !appliedElsewhere.includes(migration.name ?? migration.constructor.name),
    );
    source.migrations.splice(0, Infinity, ...due);
    return (await source.runMigrations({ transaction: 'each' })).map(({ name }) => name);
  } catch (error) {
    const [failed] = await new MigrationExecutor(source).getPendingMigrations().catch(() => []);
    const subject = failed ? `The migration ${failed.name}` : 'The migration';
    throw new StartupError(`${subject} failed: ${messageOf(error)}`, { cause: error });
  } finally {
    await source.destroy();
  }
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
