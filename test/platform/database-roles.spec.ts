import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Database } from '#database';
import { atEndOfFile, REPOSITORY, type Stack, startPostgres, startStack, waitFor } from '../harness/index.js';

const GRANTS = /```sql\n([^]*?)```/.exec(readFileSync(join(REPOSITORY, 'docs/security.md'), 'utf8'))![1]!;

const config = `
  class CreateNotes1700000000000 {
    async up(runner) { await runner.query('create table notes (id serial primary key, text text)'); }
  }
  process.on('SIGUSR2', () => Promise.reject(new Error('from the reader')));
  export default {
    migrations: [CreateNotes1700000000000],
    retry: { receiveRetryCount: 0, maxRetryCycles: 0 },
    commands: {
      Note: { async handle({ text }, { send }) { await send('notes.create', { values: { text: text.trim() } }); } },
    },
  };`;

let stack: Stack;
const urlOf = (role: string) =>
  Object.assign(new URL(stack.url), { username: `shop_${role}`, password: `${role}-password` }).href;

beforeAll(async () => {
  // Roles belong to the whole server, so these get one of their own.
  stack = await startStack({ postgres: await startPostgres(), config, services: [], migrate: false });
  await stack.sql(`
    create role shop_owner login password 'owner-password';
    grant create on database ${new URL(stack.url).pathname.slice(1)} to shop_owner;
    grant create on schema public to shop_owner`);
  expect(await stack.cli(['migrate'], { DATABASE_URL: urlOf('owner') })).toMatchObject({
    code: 0,
    stderr: '',
  });
  await stack.sql(GRANTS);
  await Promise.all([
    stack.startGateway({ DATABASE_URL: urlOf('writer') }),
    stack.startWorker({ DATABASE_URL: urlOf('writer') }),
    stack.startReader({ DATABASE_URL: urlOf('reader') }),
  ]);
});

test('the documented roles are enough to write, query, replay and log an error', async () => {
  const { http } = stack;
  expect((await http.post('/api/notes', { text: 'plain' })).status).toBe(201);

  const { id } = (await http.post('/commands', { type: 'Note', payload: { text: 7 } })).body;
  await waitFor(async () => (await http.get('/admin/poison')).body.value.length === 1);
  await http.post(`/admin/poison/${id}/replay`, { payload: { text: ' mended ' } });
  await waitFor(async () => (await http.get('/odata/v4/notes(2)')).body.text === 'mended');
  expect((await http.get('/admin/queues/api/queues')).status).toBe(200);

  stack.reader.signal('SIGUSR2');
  await waitFor(async () => (await http.get('/admin/errors')).text.includes('from the reader'));
  expect(stack.gateway.output + stack.worker.output + stack.reader.output).not.toMatch(
    /permission denied|must be owner/,
  );
});

test("the documented query finds an error by its request's id", async () => {
  for (const id of ['earlier', 'later'])
    await stack.http.post('/errors', { message: 'twice' }, { 'x-request-id': id });
  const find = () => stack.http.get(`/admin/errors?$filter=requestIds/any(id: id eq 'earlier')`);
  await waitFor(async () => (await find()).body.value[0].count === 2);
  expect((await find()).body.value).toMatchObject([{ message: 'twice', requestId: 'later' }]);
});

test.each([
  ['reader', 'delete from notes'],
  ['reader', 'delete from laneway.commands'],
  ['writer', 'drop table notes'],
  ['writer', 'delete from laneway.migrations'],
])('the %s may not %s', async (role, statement) => {
  const database = new Database({ url: urlOf(role), name: 'test', size: 1 });
  atEndOfFile(() => database.close());
  await expect(database.query(statement)).rejects.toMatchObject({ code: '42501' });
});
