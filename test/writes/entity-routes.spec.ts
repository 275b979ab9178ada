import { waitFor } from '../harness/index.js';
import { startWorkshop, type Workshop } from '../commands/workshop.js';

let shop: Workshop;

beforeAll(async () => {
  shop = await startWorkshop({
    sql: `
      create table pairs (a uuid, b text, n int, primary key (a, b));
      create table blanks (id int generated always as identity primary key);
      create view totals as select count(*) as n from items;
      insert into counters values (1), (2), (3);`,
  });
});

describe.each([
  ['/api/', 100, (id: number) => `/api/items/${id}`],
  ['/odata/v4/', 200, (id: number) => `/odata/v4/items(${id})`],
])('writes on %s', (root, id, address) => {
  const row = async () => (await shop.sql('select name, n from items where id = $1', [id]))[0];

  it('create, update, replace and delete a row', async () => {
    const created = await shop.http.post(`${root}items`, { id, name: root, n: 1 });
    expect([created.status, created.headers.get('location')]).toEqual([201, shop.http.url + address(id)]);
    expect(created.body).toMatchObject({ id, name: root, n: 1, doc: null });

    expect((await shop.http.patch(address(id), { n: 2 })).status).toBe(root === '/api/' ? 200 : 204);
    expect(await row()).toEqual({ name: root, n: 2 });

    const replaced = await shop.http.put(
      address(id),
      { id, name: `new ${root}` },
      { prefer: 'return=representation' },
    );
    expect([replaced.status, replaced.body.n]).toEqual([200, 0]);

    expect((await shop.http.patch(address(id), {}, { prefer: 'return=minimal' })).status).toBe(204);
    expect((await shop.http.delete(address(id))).status).toBe(204);
    expect(await row()).toBeUndefined();
    expect((await shop.http.delete(address(id))).status).toBe(404);
  });

  it('answer 202 at once with respond-async', async () => {
    const answer = await shop.http.post(`${root}items`, { id: id + 1 }, { prefer: 'respond-async' });
    expect([answer.status, answer.headers.get('location')]).toEqual([202, `/commands/${answer.body.id}`]);
    expect(await shop.outcome(answer.body.id)).toMatchObject({
      type: 'items.create',
      lane: `items/${id + 1}`,
      state: 'applied',
    });
  });
});

describe('a write', () => {
  beforeAll(() => shop.sql(`insert into items (id, name) values (1, 'taken')`));

  it.each([
    ['POST', '/api/items', { id: 2, name: 'taken' }, 409, 'UniqueViolation', /name/],
    ['PATCH', '/api/items/1', { n: -1 }, 400, 'CheckViolation', /refuses this n/],
    ['POST', '/api/subtasks', { task_id: 404 }, 409, 'ForeignKeyViolation', /task_id/],
    [
      'POST',
      '/api/items',
      { n: 'x', nme: 1 },
      400,
      'ValidationFailed',
      /n must.*Did you mean 'name'.*id is required/,
    ],
    ['PATCH', '/api/items/1', { id: 2 }, 400, 'ValidationFailed', /cannot be changed/],
    ['PATCH', '/api/items/1', '{"n": 1', 400, 'MalformedJson', /not valid JSON/],
    ['PATCH', '/api/items/1', [], 400, 'BadRequest', /JSON object/],
    ['POST', '/api/itemz', {}, 404, 'UnknownSet', /Did you mean 'items'/],
    ['POST', '/api/totals', {}, 405, 'ReadOnly', /read-only/],
    ['PATCH', '/api/items', {}, 405, 'MethodNotAllowed', /POST/],
    ['POST', '/api/items/1', {}, 405, 'MethodNotAllowed', /PATCH/],
  ])('%s %s %j is a %i %s, and changes nothing', async (method, path, body, status, code, message) => {
    const answer = await shop.http.request(method, path, body);
    expect([answer.status, answer.body.error.code]).toEqual([status, code]);
    expect(answer.body.error.message).toMatch(message);
    expect(await shop.sql('select id, n from items where id < 100')).toEqual([{ id: 1, n: 0 }]);
  });

  it('keeps every digit, and keeps text as text', async () => {
    const values = `"name":"'); drop table items; -- \\\\ \\" {NULL}","n":0,"big":9223372036854775807,"exact":0.12345678901234567890123`;
    const answer = await shop.http.post('/api/items', `{"id":300,${values},"doc":{"n":9007199254740993}}`);
    expect(answer.text).toBe(`{"id":300,${values},"doc":{"n":9007199254740993}}`);
  });

  it('creates a row that has nothing but a generated key', async () => {
    expect((await shop.http.post('/api/blanks', {})).body).toEqual({ id: 1 });
  });

  it('has one lane for a row, however its key is spelt', async () => {
    const a = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
    const laneOf = async (type: string, payload: object) =>
      (await shop.http.post('/commands', { type, payload })).body.lane;
    expect([
      await laneOf('pairs.create', { values: { a, b: 'x' } }),
      await laneOf('pairs.update', { key: { b: 'x', a: a.toUpperCase() } }),
      (await shop.http.delete(`/odata/v4/pairs(b='x',a=${a})`, { prefer: 'respond-async' })).body.lane,
    ]).toEqual(Array(3).fill(`pairs/${a},x`));
    expect(await laneOf('items.update', { key: { id: '7' } })).toBe(
      await laneOf('items.update', { key: { id: 7 } }),
    );
  });

  it('reaches a table and a column that were made a moment ago', async () => {
    await shop.sql('create table fresh (id int primary key)');
    expect((await shop.http.post('/api/fresh', { id: 1 })).status).toBe(201);
    await shop.sql('alter table fresh add note text');
    expect((await shop.http.patch('/api/fresh/1', { note: 'new' })).body).toEqual({ id: 1, note: 'new' });
  });
});

it('writes to a table whose column was dropped a moment ago', async () => {
  await shop.sql('create table shrinking (id int primary key, old text)');
  await shop.http.post('/api/shrinking', { id: 1, old: 'x' });
  await shop.sql('alter table shrinking drop old');
  const { id } = (await shop.http.post('/api/shrinking', { id: 2 }, { prefer: 'respond-async' })).body;
  expect(await shop.outcome(id)).toMatchObject({ state: 'applied', attempts: 1 });
});

describe('the address of a new row', () => {
  const KEYS = [
    ['text', "a/b?c#d%25 'e'+(f),g=日"],
    ['text', '$count'],
    ['text', ''],
    ['char(4)', 'ab  '],
    ['bigint', '-9007199254740993'],
    ['numeric', '1.50'],
    ['money', '12.25'],
    ['float8', 1e300],
    ['boolean', true],
    ['uuid', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
    ['date', '2024-02-29'],
    ['time', '08:30:00.5'],
    ['timestamp', '2024-03-04T05:06:07.000001Z'],
    ['timestamptz', '2024-03-04T05:06:07+02:00'],
    ['interval', '-P1DT2H'],
    ['bytea', '-_8='],
    ['inet', '2001:db8::/32'],
    ['stage', 'to do'],
  ].map(([type, key], index) => ({ type, key, index }));

  beforeAll(() =>
    shop.sql(`create type stage as enum ('to do');
      ${KEYS.map(({ type, index }) => `create table "表 ""${index}" ("キー" ${type} primary key, "a b" int);`).join('')}`),
  );

  it.each(KEYS)('leads back to it, for the $type key $key', async ({ key, index }) => {
    for (const root of ['/odata/v4/', '/api/']) {
      const created = await shop.http.post(`${root}表__${index}`, { キー: key });
      const address = created.headers.get('location');
      const changed = await shop.http.patch(address, { a_b: 1 }, { 'if-match': created.headers.get('etag') });
      const read = await shop.http.get(address);
      expect([read.body.a_b, read.headers.get('etag')]).toEqual([1, changed.headers.get('etag')]);
      expect((await shop.http.delete(address)).status).toBe(204);
    }
  });
});

describe('when the wait runs out', () => {
  const briefly = { prefer: 'wait=0.3' };

  it('/api answers 202, and the write still happens', async () => {
    const release = await shop.hold('select from counters where id = 1 for update');
    const answer = await shop.http.patch('/api/counters/1', { n: 1 }, briefly);
    expect([answer.status, answer.headers.get('location')]).toEqual([202, `/commands/${answer.body.id}`]);
    await release();
    expect(await shop.outcome(answer.body.id)).toMatchObject({ state: 'applied', attempts: 1 });
  });

  it('OData answers 503, and the write never happens, even one that was running', async () => {
    await shop.sql(`
      create function stall() returns trigger language plpgsql as $$ begin perform pg_sleep(60); return new; end $$;
      create trigger stall before update on counters for each row when (new.n = 60) execute function stall()`);
    const answer = await shop.http.patch('/odata/v4/counters(2)', { n: 60 }, { prefer: 'wait=1' });
    expect([answer.status, answer.body.error.code]).toEqual([503, 'WaitExpired']);
    expect((await shop.http.get(answer.body.error.target)).body.state).toBe('cancelled');
    expect((await shop.http.patch('/odata/v4/counters(2)', { n: 2 })).status).toBe(204);
    expect(await shop.logOf('counters/2')).toEqual([2]);
  });

  it('OData answers with the outcome if that wins the race for the command', async () => {
    await shop.sql(`
      create function await_cancel() returns trigger language plpgsql as $$
      begin
        set local statement_timeout = 0;
        while not exists (select from pg_locks where not granted and pg_backend_pid() = any(pg_blocking_pids(pid))) loop
          perform pg_sleep(0.01);
        end loop;
        return new;
      end $$;
      create trigger await_cancel after update on laneway.commands for each row
        when (new.state = 'applied' and new.lane = 'counters/3') execute function await_cancel()`);
    const answer = await shop.http.patch('/odata/v4/counters(3)', { n: 3 }, { prefer: 'wait=2' });
    expect(answer.status).toBe(204);
    await waitFor(async () => (await shop.logOf('counters/3')).join() === '3');
  });
});
