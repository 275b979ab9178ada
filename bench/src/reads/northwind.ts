import { readFileSync } from 'node:fs';
import type { Rig, Storage } from '../rig/rig.js';

function readShared(name: string): string {
  return readFileSync(new URL(`../../../../shared/northwind/${name}`, import.meta.url), 'utf8');
}

export async function loadNorthwind(rig: Rig): Promise<Storage> {
  const schema = readShared('schema.sql');
  const storage = await rig.storage(schema);
  for (const [, table] of schema.matchAll(/^create table "(\w+)"/gm)) {
    const load = `insert into "${table}" select * from jsonb_populate_recordset(null::"${table}", $1)`;
    await storage.pool.query(load, [readShared(`${table}.json`)]);
  }
  await storage.pool.query('vacuum analyze');
  return storage;
}
