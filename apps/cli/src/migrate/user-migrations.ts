import type { Config } from '#config';
import type { Queryable } from '#database';
import { applyMigrations } from './apply-migrations.js';

/** In the `laneway` schema, so that it is not served as a set. */
const OUR_RECORD = 'laneway.user_migrations';

interface Surroundings {
  /** A `migrations` table that the user's own TypeORM keeps. */
  readonly theirRecord: string | null;
  readonly hasOurRecord: boolean;
  readonly searchPath: string | null;
}

// A role named `laneway` has that schema first in its search path, and the user's tables would be made there.
const SURROUNDINGS = `
  with path as (
    select name, position from unnest(current_schemas(false)) with ordinality as schemas (name, position)
    where name <> 'laneway'
  )
  select
    (select name || '.migrations' from path
      where (select count(*) = 3 from pg_attribute
              where attrelid = to_regclass(quote_ident(name) || '.migrations')
                and attname in ('id', 'timestamp', 'name'))
      order by position limit 1) as "theirRecord",
    to_regclass('${OUR_RECORD}') is not null as "hasOurRecord",
    (select string_agg(quote_ident(name), ',' order by position) from path
      where 'laneway' = any (current_schemas(false))) as "searchPath"`;

/** Applies the config's migrations, but none that the user's own TypeORM or an earlier run has applied. */
export async function applyUserMigrations(
  database: Queryable,
  url: string,
  config: Config,
): Promise<string[]> {
  if (config.migrations === undefined) return [];
  const [found] = await database.query<Surroundings>(SURROUNDINGS);
  const recorded = found?.hasOurRecord ? await database.query<{ name: string }>(`table ${OUR_RECORD}`) : [];
  return applyMigrations(url, {
    entities: config.entities,
    migrations: config.migrations,
    migrationsTableName: found?.theirRecord ?? OUR_RECORD,
    searchPath: found?.searchPath ?? undefined,
    appliedElsewhere: recorded.map(({ name }) => name),
  });
}
