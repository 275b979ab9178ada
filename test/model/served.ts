import { configSchema } from '#config';
import { readModel } from '#model';
import type { TestDatabase } from '../harness/database.js';

export function modelOf({ database }: Pick<TestDatabase, 'database'>, config = {}) {
  return readModel(database, configSchema.parse(config));
}

/** Settings under which Postgres prints and reads dates, intervals and bytes in other ways than by default. */
export const ODD_SESSION = `begin;
  set local timezone = 'Asia/Kathmandu'; set local datestyle = 'SQL, DMY'; set local intervalstyle = 'sql_standard';
  set local bytea_output = 'escape'; set local standard_conforming_strings = off; set local search_path = ''`;
