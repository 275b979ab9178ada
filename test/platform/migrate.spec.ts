import { createDatabase, createFolder, runCli, type TestDatabase } from '../harness/index.js';

/** `laneway migrate`, with a migration for each statement. */
function migrate(url: string, ...statements: string[]) {
  const classes = statements.map(
    (statement, index) => `class Step170000000000${index} {
      transaction = ${!statement.includes('concurrently')};
      async up(runner) { await runner.query(${JSON.stringify(statement)}); }
    }`,
  );
  const cwd = createFolder({ 'laneway.config.mjs': `export default { migrations: [${classes.join()}] };` });
  return runCli(['migrate'], { cwd, env: { DATABASE_URL: url } });
}

async function publicTables({ sql }: TestDatabase) {
  const tables = await sql(`select tablename from pg_tables where schemaname = 'public' order by 1`);
  return tables.map(({ tablename }) => tablename);
}

test("runs at once apply each migration once, and leave no bookkeeping among the user's tables", async () => {
  const database = await createDatabase();
  const steps = [
    'create table notes (id int); select pg_sleep(0.5)',
    'create index concurrently on notes (id)',
  ];
  const runs = await Promise.all([1, 2, 3].map(() => migrate(database.url, ...steps)));
  expect(runs.map(({ code, stderr }) => [code, stderr])).toEqual(Array(3).fill([0, '']));
  expect(runs.flatMap(({ stdout }) => stdout.match(/Applied Step/g) ?? [])).toHaveLength(2);
  expect(await publicTables(database)).toEqual(['notes']);
});

test("what the user's own TypeORM has applied is not applied again, and it learns of the rest", async () => {
  const database = await createDatabase(`
    create table notes ();
    create table migrations (id serial primary key, timestamp bigint not null, name varchar not null);
    insert into migrations (timestamp, name) values (1700000000000, 'Step1700000000000')`);
  expect((await migrate(database.url, 'create table notes ()', 'create table tags ()')).stderr).toBe('');
  expect(await database.sql('select name from migrations order by id')).toEqual([
    { name: 'Step1700000000000' },
    { name: 'Step1700000000001' },
  ]);
});

test("another tool's table called migrations is left alone", async () => {
  const database = await createDatabase('create table migrations (id serial, migration text, batch int)');
  expect((await migrate(database.url, 'create table notes ()')).stderr).toBe('');
  expect(await database.sql('table migrations')).toEqual([]);
});

test("the user's tables stay out of the laneway schema when it leads the search path", async () => {
  const database = await createDatabase(`do $$ begin
    execute format('alter database %I set search_path = laneway, public', current_database()); end $$`);
  expect((await migrate(database.url, 'create table errors ()')).stderr).toBe('');
  expect(await publicTables(database)).toEqual(['errors']);
});

test('a failed migration is named and rolled back, and those before it stay', async () => {
  const database = await createDatabase();
  const { code, stderr } = await migrate(
    database.url,
    'create table notes ()',
    'create table tags (); select 1 / 0',
  );
  expect([code, stderr]).toEqual([1, 'laneway: The migration Step1700000000001 failed: division by zero\n']);
  expect(await publicTables(database)).toEqual(['notes']);
});

test('a service refuses a database that is not migrated, or that a newer Laneway has migrated', async () => {
  const { url, sql } = await createDatabase();
  const startWorker = () => runCli(['worker'], { cwd: createFolder(), env: { DATABASE_URL: url } });
  expect(await startWorker()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^.*Run `laneway migrate`.\n$/),
  });

  await migrate(url);
  await sql(`insert into laneway.migrations (timestamp, name) values (9999999999999, 'Future9999999999999')`);
  for (const run of [await startWorker(), await migrate(url)]) {
    expect(run).toMatchObject({ code: 1, stderr: expect.stringContaining('A newer Laneway') });
  }
});
