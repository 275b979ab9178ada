import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createDatabase, REPOSITORY } from '../harness/index.js';

export function readShared(path: string) {
  return readFileSync(join(REPOSITORY, '../shared', path), 'utf8');
}

/** Northwind, in a database whose sessions run in this time zone. */
export async function createNorthwind(timeZone: string) {
  const schema = readShared('northwind/schema.sql');
  const database = await createDatabase(schema);
  for (const [, table] of schema.matchAll(/^create table "(\w+)"/gm)) {
    const load = `insert into "${table}" select * from jsonb_populate_recordset(null::"${table}", $1)`;
    await database.sql(load, [readShared(`northwind/${table}.json`)]);
  }
  await database.sql(
    `analyze; alter database ${new URL(database.url).pathname.slice(1)} set timezone = '${timeZone}'`,
  );
  return database;
}
