import { type HttpClient, waitFor } from '../harness/index.js';
import { range, startWorkshop, type Workshop } from './workshop.js';

const MARKER = 'marker-7f3a';
const KEYS = {
  ops: 'key-of-ops-0123456789',
  ann: 'key-of-ann-0123456789',
  bob: 'key-of-bob-0123456789',
  gus: 'key-of-gus-0123456789',
};

let shop: Workshop;
let ops: HttpClient, ann: HttpClient, bob: HttpClient, guest: HttpClient;

beforeAll(async () => {
  shop = await startWorkshop({
    sql: `
      create table notes (
        id int primary key, owner text not null, shared boolean not null default false, body text,
        margin text default '${MARKER}', check (body <> margin)
      );
      create table replies (id int primary key, note_id int not null references notes, body text);
      create table contacts (id int primary key, phone text, email text, stamp text default 'set');
      create table feedback (id int generated always as identity primary key, body text, rating int default 5);
      create table vault (id int primary key);
      insert into notes (id, owner, shared, body) values (1, 'ann', false, 'hers'), (2, 'bob', false, '${MARKER} his'), (3, 'bob', true, 'open');
      insert into contacts values (1, '555', null);`,
    commands: `
      Mine: { ...step, roles: ['customer'], retry: { receiveRetryCount: 0, maxRetryCycles: 0 } },
      WhoAmI: { roles: ['customer', 'anonymous'], retry: { receiveRetryCount: 0, maxRetryCycles: 0 },
        handle(_, { caller }) { if (existsSync('broken')) throw new Error('Broken with ${KEYS.ops}'); return caller; } },
      Audit: { roles: ['customer'], handle: (_, { send }) => send('notes.update', { key: { id: 2 }, values: {} }) },`,
    config: `
      auth: { apiKeys: [
        { key: '${KEYS.ops}', sub: 'ops', roles: ['admin'] }, { key: '${KEYS.gus}', sub: 'gus', roles: ['guest'] },
        { key: '${KEYS.ann}', sub: 'ann', roles: ['customer', 'reader'] }, { key: '${KEYS.bob}', sub: 'bob', roles: ['customer'] },
      ] },
      sets: {
        notes: { hide: ['margin'], access: {
          customer: { actions: ['read', 'create', 'update', 'delete'], rows: 'owner eq @caller.sub' },
          reader: { actions: ['read'], rows: 'shared' },
        } },
        replies: { access: { customer: { actions: ['read', 'create', 'update'], rows: 'note/owner eq @caller.sub' } } },
        contacts: {
          readOnly: ['stamp'], access: { customer: { actions: ['read', 'create', 'update'] } },
          validate: z.object({ phone: z.string().nullable(), email: z.email().nullable() })
            .refine((row) => row.phone || row.email, { path: ['phone'], message: 'Give a phone or an email' }),
        },
        feedback: { access: { anonymous: { actions: ['create'] } } },
        vault: { hide: true },
      },`,
  });
  [ops, ann, bob, guest] = [KEYS.ops, KEYS.ann, KEYS.bob, KEYS.gus].map((key) => shop.http.as(key));
});

const everything = () =>
  shop.sql(
    'select n::text from notes n union all select r::text from replies r union all select c::text from contacts c order by 1',
  );

describe.each(['/api/', '/odata/v4/', '/commands'])('a write through %s', (root) => {
  /** The status that the write ends with, and all that the caller was told. */
  async function write(http: HttpClient, verb: string, set: string, id: number, values?: object) {
    if (root === '/commands') {
      const payload = verb === 'create' ? { values: { id, ...values } } : { key: { id }, values };
      const { status, body, text } = await http.post(
        root,
        { type: `${set}.${verb}`, payload },
        { prefer: 'wait=30' },
      );
      return { status: status === 202 ? (body.error?.status ?? 200) : status, error: body.error, text };
    }
    const method = { create: 'POST', update: 'PATCH', replace: 'PUT', delete: 'DELETE' }[verb]!;
    const [path, body] = verb === 'create' ? [set, { id, ...values }] : [`${set}(${id})`, values];
    const answer = await http.request(method, root + path, body, { prefer: 'return=representation' });
    return {
      status: answer.status < 300 ? 200 : answer.status,
      error: answer.body?.error,
      text: answer.text,
    };
  }

  it.each([
    ['with no credential', () => shop.http, 'update', 'notes', 1, { body: 'x' }, 401],
    ['with no role', () => guest, 'update', 'notes', 1, { body: 'x' }, 403],
    ['with no such action', () => ann, 'delete', 'contacts', 1, undefined, 403],
    ['to a set with no grant', () => ann, 'create', 'items', 1, {}, 403],
    ['to a row that cannot be read', () => ann, 'update', 'notes', 2, { body: 'x' }, 404],
    ['that changes nothing of such a row', () => ann, 'update', 'notes', 2, {}, 404],
    ['that would take such a row over', () => ann, 'replace', 'notes', 2, { owner: 'ann' }, 404],
    ['that would delete such a row', () => ann, 'delete', 'notes', 2, undefined, 404],
    ['to a row that can only be read', () => ann, 'update', 'notes', 3, { body: 'x' }, 403],
    ['that moves a row out of reach', () => ann, 'update', 'notes', 1, { owner: 'bob' }, 403],
    ['that creates a row out of reach', () => ann, 'create', 'notes', 9, { owner: 'bob' }, 403],
    ['that creates a child under another’s row', () => ann, 'create', 'replies', 9, { note_id: 2 }, 403],
    ['to a hidden column', () => ann, 'update', 'notes', 1, { margin: 'x' }, 400],
    ['to a read-only column', () => ann, 'update', 'contacts', 1, { stamp: 'x' }, 400],
    ['that leaves a row which fails `validate`', () => ann, 'update', 'contacts', 1, { phone: null }, 400],
    ['that creates such a row, even as admin', () => ops, 'create', 'contacts', 9, {}, 400],
  ])('%s is refused, and shows nothing', async (_, http, verb, set, id, values, status) => {
    const before = await everything();
    const answer = await write(http(), verb, set, id, values);
    expect([answer.status, answer.text.includes(MARKER)]).toEqual([status, false]);
    expect(await everything()).toEqual(before);
  });

  it('cannot tell a forbidden row from a missing one', async () => {
    const [forbidden, missing] = [
      await write(ann, 'update', 'notes', 2, { body: 'x' }),
      await write(ann, 'update', 'notes', 404, { body: 'x' }),
    ];
    expect({ ...forbidden.error, requestId: '' }).toEqual({ ...missing.error, requestId: '' });
  });

  it('is applied within the caller’s reach, and shows no hidden column in a result, a hint or a violation', async () => {
    const answers = [
      await write(ann, 'create', 'notes', 10, { owner: 'ann' }),
      await write(ann, 'replace', 'notes', 10, { owner: 'ann', body: 'new' }),
      await write(ann, 'update', 'notes', 10, { margim: 'x' }),
      await write(ann, 'update', 'notes', 10, { body: MARKER }),
      await write(ops, 'create', 'vaul', 1),
      await write(ann, 'delete', 'notes', 10),
    ];
    expect(answers.map(({ status }) => status)).toEqual([
      200,
      200,
      400,
      400,
      root === '/commands' ? 400 : 404,
      200,
    ]);
    expect(answers.filter(({ text }) => /margin|vault/.test(text))).toEqual([]);
  });

  it('is judged by the row that results, with each bad field named', async () => {
    expect((await write(ann, 'update', 'contacts', 1, { email: null })).status).toBe(200);
    expect((await write(ann, 'update', 'contacts', 1, { email: 'x' })).error.details).toMatchObject([
      { target: 'email' },
    ]);
  });
});

describe('writes of several callers in one batch', () => {
  it('are each held to their own caller’s rows', async () => {
    await ops.post('/admin/pause');
    const create = (first: number) =>
      range(40, first).map((id) => ({
        type: 'notes.create',
        payload: { values: { id, owner: id % 8 === 0 ? 'bob' : 'ann' } },
      }));
    await Promise.all([shop.sendAll(create(1000), ann), shop.sendAll(create(2000), bob)]);
    await ops.post('/admin/resume');
    await waitFor(
      async () => (await shop.sql('select from laneway.commands where place is not null')).length === 0,
    );
    const ids = (await shop.sql('select id from notes where id >= 1000 order by id')).map(({ id }) => id);
    expect(ids).toEqual([
      ...range(40, 1000).filter((id) => id % 8 !== 0),
      ...range(40, 2000).filter((id) => id % 8 === 0),
    ]);
  });
});

describe('a caller', () => {
  const outcome = async (http: HttpClient, id: string) =>
    (await http.get(`/commands/${id}`, { prefer: 'wait=30' })).body;

  it('who may create but not read gets only the key back', async () => {
    expect((await shop.http.post('/api/feedback', { body: 'nice' })).body).toEqual({ id: 1 });
  });

  it('sends only the types that its roles allow, and is told of no others', async () => {
    const statuses = [ann, guest, shop.http].map(
      async (http) => (await http.post('/commands', { type: 'Mine' })).status,
    );
    expect(await Promise.all(statuses)).toEqual([202, 403, 401]);
    expect((await ann.post('/commands', [{ type: 'Mine' }, { type: 'Step' }])).status).toBe(403);
    expect((await ann.post('/commands', { type: 'Stepp' })).body.error.message).not.toContain('Did you mean');
  });

  it('cannot read, cancel or refer to another’s command', async () => {
    const id = await shop.send('Mine', {}, {}, ann);
    const answers = [
      await bob.get(`/commands/${id}`),
      await bob.delete(`/commands/${id}`),
      await ops.get(`/commands/${id}`),
    ];
    expect(answers.map(({ status }) => status)).toEqual([404, 404, 200]);
    const referring = await bob.post('/commands', {
      type: 'Mine',
      lane: 'x',
      payload: { n: { $result: `${id}/n` } },
    });
    expect(referring.body.error.code).toBe('InvalidReference');
  });

  it('has lanes and idempotency keys of its own', async () => {
    const headers = { lane: 'main', 'lane-on-rejection': 'halt', 'idempotency-key': 'same' };
    expect((await outcome(ann, await shop.send('Mine', { refuse: true }, {}, ann.with(headers)))).state).toBe(
      'rejected',
    );
    expect((await outcome(bob, await shop.send('Mine', {}, {}, bob.with(headers)))).state).toBe('applied');
  });

  it('hears only its own outcomes, and with no credential hears none', async () => {
    expect((await shop.http.get('/commands/events')).status).toBe(401);
    const stream = await fetch(`${shop.http.url}/commands/events`, {
      headers: { authorization: `Bearer ${KEYS.bob}` },
    });
    const hers = await shop.send('Mine', {}, {}, ann);
    await outcome(ann, hers);
    const his = await shop.send('Mine', {}, {}, bob);
    let heard = '';
    for await (const text of stream.body!.pipeThrough(new TextDecoderStream()))
      if ((heard += text).includes(his)) break;
    expect(heard).not.toContain(hers);
  });

  it('cannot read a row by way of a write that a handler sends', async () => {
    const { result: followUp } = await outcome(ann, await shop.send('Audit', null, {}, ann));
    expect((await outcome(ops, followUp)).state).toBe('applied');
    expect((await ann.get(`/commands/${followUp}`)).status).toBe(404);
  });

  it('keeps its rights in a replay, and no secret reaches the journal', async () => {
    shop.raise('broken');
    const id = await shop.send('WhoAmI', null, {}, ann);
    expect((await outcome(ann, id)).error.message).toBe('Broken with [redacted]');
    expect(await shop.sql(`select from laneway.commands c where c::text like '%key-of-%'`)).toEqual([]);
    shop.lower('broken');
    expect((await ann.post(`/admin/poison/${id}/replay`)).status).toBe(403);
    await ops.post(`/admin/poison/${id}/replay`);
    expect(await outcome(ann, id)).toMatchObject({
      result: { sub: 'ann', roles: ['customer', 'reader'] },
      actions: [{ by: 'ops' }],
    });
  });

  it('gains no rights from an admin’s edit of its built-in', async () => {
    await shop.sql(`
      create function fail() returns trigger language plpgsql as $$ begin raise exception 'Broken'; end $$;
      create trigger fail before update on notes for each row when (new.body = 'fail') execute function fail()`);
    const { body } = await ann.patch('/api/notes/1', { body: 'fail' });
    expect(body.state).toBe('poisoned');
    await ops.post(`/admin/poison/${body.id}/replay`, {
      payload: { key: { id: 2 }, values: { body: 'taken' } },
    });
    expect(await outcome(ann, body.id)).toMatchObject({ state: 'rejected', error: { code: 'NotFound' } });
  });
});
