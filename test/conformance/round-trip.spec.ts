import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startStack } from '../harness/index.js';
import { createNorthwind, readShared } from './northwind.js';

it('gives each Northwind table back equal, exported as CSV and imported into an empty copy', async () => {
  const schema = readShared('northwind/schema.sql');
  const original = await createNorthwind('Asia/Kolkata');
  const [source, copy] = await Promise.all([
    startStack({ env: { DATABASE_URL: original.url }, services: ['gateway', 'reader'] }),
    startStack({ sql: schema }),
  ]);

  for (const [, table] of schema.matchAll(/^create table "(\w+)"/gm)) {
    const exported = await fetch(`${source.http.url}/api/${table}?$format=csv`);
    writeFileSync(join(copy.folder, `${table}.csv`), Buffer.from(await exported.arrayBuffer()));
    expect(await copy.cli(['import', table, `${table}.csv`, '--url', copy.http.url])).toMatchObject({
      code: 0,
    });

    const everyRow = `select * from "${table}" order by 1, 2`;
    const rows = await original.sql(everyRow);
    expect(rows.length).toBeGreaterThan(0);
    expect(await copy.sql(everyRow)).toEqual(rows);
  }
}, 120_000);
