import { waitFor } from '../harness/index.js';
import { range, startWorkshop, update, type Workshop } from './workshop.js';

let shop: Workshop;

beforeAll(async () => {
  shop = await startWorkshop({
    services: ['gateway', 'worker'],
    // With the sweep out of the way, whatever is applied here was announced by a job.
    config: `worker: { sweepInterval: '1h' }, limits: { waitingPerLane: 600, bodyBytes: 500_000, responseBytes: 1_000_000 }`,
    commands: `
      Echo: { handle: (payload, { caller, attempt }) => ({ payload, kind: typeof payload?.big, caller, attempt }) },
      Move: { ...step, retry: { receiveRetryCount: 0, maxRetryCycles: 0, receiveErrorHandling: 'move' } },
      Large: { handle: () => 'x'.repeat(300_000) },
      Parent: {
        async handle(payload, { send, reject }) {
          void send('Step', { lane: payload.lane, n: 1 });
          const last = await send({ type: 'Step', payload: { lane: payload.lane, n: 2 } });
          if (payload.refuse) reject('No', 'No.');
          return { last };
        },
      },
      Retitle: { lane: (payload) => 'tasks/' + payload.id, input: z.object({ id: z.number(), title: z.string() }),
        handle: async ({ id, title }, { db }) => void (await db.query('update tasks set title = $2 where id = $1', [id, title])) },`,
  });
});

const journalSize = async () => (await shop.sql('select count(*)::int as n from laneway.commands'))[0].n;

describe('POST /commands', () => {
  it('answers 202 with the command and its address, and applies it', async () => {
    const answer = await shop.http.post('/commands', { type: 'Step', payload: { lane: 'first', n: 7 } });
    expect(answer.status).toBe(202);
    expect(answer.headers.get('location')).toBe(`/commands/${answer.body.id}`);
    expect(answer.body).toMatchObject({
      type: 'Step',
      lane: 'first',
      state: 'queued',
      attempts: 0,
      history: [],
      result: null,
      finishedAt: null,
    });

    const command = await shop.outcome(answer.body.id);
    expect(command).toMatchObject({
      state: 'applied',
      attempts: 1,
      result: { n: 7, attempt: 1 },
      error: null,
      acceptedAt: answer.body.acceptedAt,
    });
    expect(command.finishedAt).toMatch(/^\d{4}-.*Z$/);
    expect(Object.keys(command)).toEqual(Object.keys(answer.body));
  });

  it('waits for the outcome when asked to, for an array too', async () => {
    const wait = { prefer: 'wait=30' };
    expect((await shop.http.post('/commands', { type: 'Echo' }, wait)).body.result).toMatchObject({
      payload: null,
      caller: { sub: 'local' },
    });
    const both = await shop.http.post(
      '/commands',
      [{ type: 'Echo' }, { type: 'Step', payload: { refuse: true } }],
      wait,
    );
    expect(both.body.value.map(({ state }: { state: string }) => state)).toEqual(['applied', 'rejected']);
  });

  it('gives the command as it stands when the wait runs out', async () => {
    shop.raise('slow');
    const answer = await shop.http.post(
      '/commands',
      { type: 'Step', payload: { holdWhile: 'slow' } },
      { prefer: 'wait=0.2' },
    );
    expect([answer.status, answer.body.state]).toEqual([202, 'queued']);
    shop.lower('slow');
    expect((await shop.outcome(answer.body.id)).state).toBe('applied');
  });

  it('runs an array in its order, whether a command is a handler’s or built in', async () => {
    await shop.sql('insert into counters values (1)');
    const ids = await shop.sendAll(
      range(120).map((n) =>
        n % 7 < 2 ? { type: 'Step', payload: { lane: 'counters/1', n } } : update('counters', 1, { n }),
      ),
    );
    await shop.outcome(ids.at(-1)!);
    expect(await shop.logOf('counters/1')).toEqual(range(120));
  });

  it('stores nothing of an array with bad commands, and names each fault', async () => {
    const before = await journalSize();
    const answer = await shop.http.post('/commands', [
      { type: 'Echo' },
      { type: 'Step', payload: { n: 'x', lane: 4 } },
      { type: 'Stpe' },
    ]);
    expect(answer.status).toBe(400);
    expect(answer.body.error.details.map(({ target }: { target: string }) => target)).toEqual([
      '1/lane',
      '1/n',
      '2/type',
    ]);
    expect(await journalSize()).toBe(before);
  });

  it.each([
    [undefined, /JSON object/],
    [{ payload: {} }, /type is required/],
    [{ type: 'step' }, /Did you mean 'Step'/],
    [{ type: 'constructor' }, /no command type/],
    [{ type: 'Echo', paylod: 1 }, /Did you mean 'payload'/],
    [{ type: 'Echo', lane: '' }, /lane's name/],
    [{ type: 'Echo', onRejection: 'halt' }, /lane of your own/],
    [{ type: 'items.update', payload: { values: { n: 1 } } }, /id is required/],
    [{ type: 'items.update', payload: { id: 1 } }, /"key"/],
    [range(1001).map(() => ({ type: 'Echo' })), /limits.commandsPerRequest/],
  ])('refuses a malformed request (%#)', async (body, reason) => {
    const answer = await shop.http.post('/commands', body);
    expect([answer.status, answer.body.error.message]).toEqual([400, expect.stringMatching(reason)]);
  });

  it('keeps every digit of a payload and a result', async () => {
    const answer = await shop.http.post('/commands', '{"type":"Echo","payload":{"big":9007199254740993}}', {
      prefer: 'wait=30',
    });
    expect(answer.text).toContain('"payload":{"big":9007199254740993},"attempts"');
    expect(answer.text).toContain('"result":{"payload":{"big":9007199254740993},"kind":"bigint"');
  });

  it('does not let a command that the database refuses fail those gathered with it', async () => {
    await shop.sql(`
      create function refuse_marked() returns trigger language plpgsql as $$
      begin
        if new.payload::text = '"marked"' then raise exception 'not storable' using errcode = '22P05'; end if;
        return new;
      end $$;
      create trigger refuse_marked before insert on laneway.commands for each row execute function refuse_marked()`);
    const payloads = range(60).map((n) => (n % 10 === 5 ? 'marked' : n % 10 === 7 ? 'a\0b' : n));
    const answers = await Promise.all(
      payloads.map((payload) => shop.http.post('/commands', { type: 'Echo', payload })),
    );
    await shop.sql('drop trigger refuse_marked on laneway.commands');
    expect(answers.map(({ status }) => status)).toEqual(
      payloads.map((payload) => (typeof payload === 'string' ? 400 : 202)),
    );
  });

  it('refuses what would overfill a lane, and only that lane', async () => {
    shop.raise('full');
    const first = await shop.send('Step', { lane: 'full', holdWhile: 'full' });
    await shop.untilRunning(first);
    const steps = (count: number) => range(count).map(() => ({ type: 'Step', payload: { lane: 'full' } }));
    await shop.sendAll(steps(599));
    const refused = await shop.http.post('/commands', steps(2));
    expect([refused.status, refused.body.error.code]).toEqual([429, 'LaneFull']);
    expect(refused.body.error.message).toContain('limits.waitingPerLane');
    const [last] = await shop.sendAll(steps(1));
    expect((await shop.outcome(await shop.send('Step', { lane: 'roomy' }))).state).toBe('applied');
    shop.lower('full');
    expect((await shop.outcome(last)).state).toBe('applied');
  });

  it.each(['nonsense', '0198c3a2-0000-7000-8000-000000000000'])('has no command %s', async (id) => {
    expect((await shop.http.get(`/commands/${id}`)).body.error.code).toBe('CommandNotFound');
  });
});

describe('an Idempotency-Key', () => {
  it('gives the first command back, however the JSON is laid out', async () => {
    const key = { 'idempotency-key': 'once' };
    const first = await shop.http.post('/commands', { type: 'Step', payload: { lane: 'once', n: 1 } }, key);
    const again = await shop.http.post(
      '/commands',
      '{ "payload": {"n": 1, "lane": "once"}, "type": "Step" }',
      { ...key, prefer: 'wait=30' },
    );
    expect(again.body).toMatchObject({ id: first.body.id, state: 'applied' });
    expect(await shop.logOf('once')).toEqual([1]);
  });

  it('refuses a different request', async () => {
    await shop.http.post('/commands', { type: 'Echo', payload: 1 }, { 'idempotency-key': 'reused' });
    const other = await shop.http.post(
      '/commands',
      { type: 'Echo', payload: 2 },
      { 'idempotency-key': 'reused' },
    );
    expect([other.status, other.body.error.code]).toEqual([422, 'IdempotencyKeyReused']);
  });

  it('is free again once its command is gone', async () => {
    const keyed = () => shop.send('Echo', null, {}, shop.http.with({ 'idempotency-key': 'gone' }));
    const first = await shop.outcome(await keyed());
    await shop.sql('delete from laneway.commands where id = $1', [first.id]);
    expect(await keyed()).not.toBe(first.id);
  });

  it('covers a whole array, and an entity route', async () => {
    const array = () =>
      shop.sendAll([{ type: 'Echo' }, { type: 'Echo' }], shop.http.with({ 'idempotency-key': 'array' }));
    expect(await array()).toEqual(await array());
    const create = () => shop.http.post('/api/tasks', { title: 'only one' }, { 'idempotency-key': 'create' });
    const [first, again] = [await create(), await create()];
    expect([again.status, again.body]).toEqual([201, first.body]);
  });

  it('applies once what races on two gateways', async () => {
    const gateways = [shop.http, (await shop.startGateway()).http];
    const ids = await Promise.all(
      range(120).map((index) => {
        const n = index % 2 === 0 ? (index >> 1) % 30 : 29 - ((index >> 1) % 30);
        return shop.send(
          'Step',
          { lane: 'race', n },
          {},
          gateways[index % 2].with({ 'idempotency-key': `race-${n}` }),
        );
      }),
    );
    await shop.outcomes([...new Set(ids)]);
    expect((await shop.logOf('race')).sort((a, b) => a - b)).toEqual(range(30));
  });
});

describe('a caller’s own lane', () => {
  const plan = (title: string) => [
    { type: 'tasks.create', payload: { values: { title: 'new' } } },
    update('tasks', { $result: '0/id' }, { title }),
    { type: 'subtasks.create', payload: { values: { task_id: { $result: '0/id' }, title } } },
  ];

  it('lets a command use an earlier one’s generated key', async () => {
    const [task, renamed, subtask] = await shop.outcomes(
      await shop.sendAll(plan('fine'), shop.http.with({ lane: 'mine' })),
    );
    expect(renamed.result).toEqual({ '@odata.etag': expect.any(String), id: task.result.id, title: 'fine' });
    expect(subtask).toMatchObject({ lane: 'mine', result: { task_id: task.result.id } });

    const later = await shop.send('Echo', { id: { $result: `${task.id}/id` } }, { lane: 'mine' });
    expect((await shop.outcome(later)).result.payload).toEqual({ id: task.result.id });
  });

  it('halts at a refusal: the subtask is never added, and the lane takes no more', async () => {
    const halting = shop.http.with({ lane: 'halting', 'lane-on-rejection': 'halt' });
    const keyed = halting.with({ 'idempotency-key': 'halting' });
    const ids = await shop.sendAll(plan('refused'), keyed);
    const outcomes = await shop.outcomes(ids);
    expect(outcomes.map(({ state }) => state)).toEqual(['applied', 'rejected', 'cancelled']);
    expect(outcomes[2].error.code).toBe('LaneHalted');
    expect(await shop.sql(`select from subtasks where title = 'refused'`)).toEqual([]);

    const next = await halting.post('/commands', { type: 'Echo' });
    expect([next.status, next.body.error.code]).toEqual([409, 'LaneHalted']);
    expect(await shop.sendAll(plan('refused'), keyed)).toEqual(ids);

    await shop.http.post('/admin/lanes/halting/resume');
    expect((await shop.outcome(await shop.send('Echo', null, {}, halting))).state).toBe('applied');
  });

  it('goes on after a refusal unless told to halt', async () => {
    const ids = await shop.sendAll(plan('refused'), shop.http.with({ lane: 'tolerant' }));
    expect((await shop.outcomes(ids)).map(({ state }) => state)).toEqual(['applied', 'rejected', 'applied']);
  });

  it('is not the shared lane of the same name', async () => {
    shop.raise('shared');
    const shared = await shop.send('Step', { lane: 'twin', holdWhile: 'shared' });
    expect((await shop.outcome(await shop.send('Echo', null, { lane: 'twin' }))).state).toBe('applied');
    shop.lower('shared');
    await shop.outcome(shared);
  });
});

describe('a reference in an array with no lane', () => {
  it('waits for its command, and a lane that hangs on it follows that command', async () => {
    const ids = await shop.sendAll([
      { type: 'tasks.create', payload: { values: { title: 'new' } } },
      ...range(5).map((n) => ({
        type: 'Retitle',
        payload: { id: { $result: '0/id' }, title: `title ${n}` },
      })),
    ]);
    const [task] = await shop.outcomes(ids);
    expect(await shop.sql('select title from tasks where id = $1', [task.result.id])).toEqual([
      { title: 'title 4' },
    ]);
  });

  it('keeps a lane that does not hang on it', async () => {
    shop.raise('source');
    const ids = await shop.sendAll([
      { type: 'Step', payload: { n: 41, holdWhile: 'source' } },
      { type: 'Step', payload: { lane: 'keeper', n: { $result: '0/n' } } },
      { type: 'Step', payload: { lane: 'keeper', n: 42 } },
    ]);
    await shop.untilRunning(ids[0]);
    shop.lower('source');
    expect((await shop.outcomes(ids))[1]).toMatchObject({ lane: 'keeper', attempts: 1 });
    expect(await shop.logOf('keeper')).toEqual([41, 42]);
  });

  it.each([
    [{ refuse: true }, '0/n', /which was rejected/],
    [{}, '0/missing', /nothing at '\/missing'/],
  ])('is refused where its command gives no value (%#)', async (payload, $result, reason) => {
    const [, id] = await shop.sendAll([
      { type: 'Step', payload },
      { type: 'Echo', payload: { $result } },
    ]);
    expect(await shop.outcome(id)).toMatchObject({
      state: 'rejected',
      error: { code: 'ReferenceFailed', message: expect.stringMatching(reason) },
    });
  });

  it.each(['0/id', '5', 'nonsense', 7])('must name an earlier command, unlike %j', async ($result) => {
    const answer = await shop.http.post('/commands', [{ type: 'Echo', payload: { $result } }]);
    expect(answer.body.error.details[0].code).toBe('InvalidReference');
  });

  it('joins the lane of its command where it has none of its own', async () => {
    const [, id] = await shop.sendAll([
      { type: 'Step', payload: { lane: 'leader' } },
      { type: 'Echo', payload: { $result: '0/n' } },
    ]);
    expect(await shop.outcome(id)).toMatchObject({ state: 'applied', lane: 'leader' });
  });

  it('is refused where its command was moved out of the lane, whose replay it would otherwise block', async () => {
    shop.raise('moved');
    const ids = await shop.sendAll([
      { type: 'Move', payload: { lane: 'moved', failWhile: 'moved' } },
      { type: 'Step', payload: { lane: 'moved', n: { $result: '0/n' } } },
    ]);
    await shop.outcome(ids[0]);
    shop.lower('moved');
    await shop.http.post(`/admin/poison/${ids[0]}/replay`);
    expect(await shop.outcomes(ids)).toMatchObject([
      { state: 'applied' },
      { state: 'rejected', error: { code: 'ReferenceFailed' } },
    ]);
  });

  it('cannot make a small request into a huge payload, or a huge answer', async () => {
    const large = range(5).map(() => ({ type: 'Large' }));
    const echo = (...indexes: number[]) => ({
      type: 'Echo',
      payload: indexes.map((index) => ({ $result: `${index}` })),
    });
    const { value } = (
      await shop.http.post('/commands', [...large, echo(0, 0), echo(0, 1, 2, 3)], { prefer: 'wait=30' })
    ).body;
    expect(value.slice(0, 5).map(({ resultOmitted }: { resultOmitted?: true }) => resultOmitted)).toEqual([
      undefined,
      undefined,
      undefined,
      true,
      true,
    ]);
    expect((await shop.read(value[4].id)).result).toHaveLength(300_000);
    expect(value[5].error.message).toContain('limits.bodyBytes');
    expect(value[6].error.message).toContain('limits.responseBytes');
  });

  it('is plain data in a single command', async () => {
    expect((await shop.outcome(await shop.send('Echo', { $result: '0' }))).result.payload).toEqual({
      $result: '0',
    });
  });
});

describe('DELETE /commands/{id}', () => {
  it('cancels one that waits, but not one that is running or finished', async () => {
    shop.raise('busy');
    const ids = await shop.sendAll(
      range(3).map((n) => ({ type: 'Step', payload: { lane: 'cancel', n, holdWhile: 'busy' } })),
    );
    await shop.untilRunning(ids[0]);
    expect((await shop.http.delete(`/commands/${ids[1]}`)).body.state).toBe('cancelled');
    expect((await shop.http.delete(`/commands/${ids[0]}`)).body.error).toMatchObject({
      code: 'NotCancellable',
      message: expect.stringMatching(/running/),
    });
    shop.lower('busy');
    await shop.outcomes(ids);
    expect((await shop.http.delete(`/commands/${ids[2]}`)).status).toBe(409);
    expect(await shop.logOf('cancel')).toEqual([0, 2]);
  });
});

describe('a handler’s send', () => {
  it('submits in order, in the handler’s transaction', async () => {
    const refused = await shop.outcome(await shop.send('Parent', { lane: 'children', refuse: true }));
    const applied = await shop.outcome(await shop.send('Parent', { lane: 'children' }));
    expect([refused.state, (await shop.outcome(applied.result.last)).state]).toEqual(['rejected', 'applied']);
    expect(await shop.logOf('children')).toEqual([1, 2]);
  });
});

describe('laneway.send', () => {
  const sendSql = (payload: object) => `select laneway.send('Step', '${JSON.stringify(payload)}') as id`;

  it('takes effect only if its transaction commits', async () => {
    await (
      await shop.hold(sendSql({ lane: 'sql', n: 1 }))
    )('rollback');
    const [{ id }] = await shop.sql<{ id: string }>(sendSql({ lane: 'sql', n: 2 }));
    expect(await shop.outcome(id)).toMatchObject({ state: 'applied', lane: 'sql', caller: 'laneway:sql' });
    expect(await shop.logOf('sql')).toEqual([2]);
  });

  it('runs before what is sent to its lane afterwards', async () => {
    await shop.sql('insert into counters values (2)');
    for (const n of range(15)) {
      await shop.sql(
        `select laneway.send('counters.update', jsonb_build_object('key', '{"id":2}'::jsonb, 'values', json_build_object('n', $1::int)))`,
        [2 * n],
      );
      await shop.sendAll([update('counters', 2, { n: 2 * n + 1 })]);
    }
    await waitFor(async () => (await shop.logOf('counters/2')).length === 30);
    expect(await shop.logOf('counters/2')).toEqual(range(30));
  });

  it('is found though later positions were applied before it committed, and never runs beside one', async () => {
    const commit = await shop.hold(sendSql({ lane: 'late', n: 1 }));
    shop.raise('late');
    const later = await shop.send('Step', { lane: 'late', n: 2, holdWhile: 'late' });
    await shop.untilRunning(later);
    await commit();
    const { id } = await waitFor(
      async () =>
        (
          await shop.sql<{ id: string }>(
            `select id from laneway.commands where lane = 'late' and place = 'aside'`,
          )
        )[0],
    );
    expect(shop.noted(`ran ${id}`)).toBe(0);
    shop.lower('late');
    await shop.outcome(id);
    expect(await shop.logOf('late')).toEqual([2, 1]);
  });

  it.each([
    [`'Step', json_build_object('n', 'text'), 'checked'`, 'ValidationFailed'],
    [`'items.create', '{"values": {"id": "x"}}'`, 'ValidationFailed'],
    [`'Echo', '{"a": "\\u0000"}'::json`, 'InvalidValue'],
  ])('has its payload checked by the worker: %s', async (given, code) => {
    const [{ id }] = await shop.sql<{ id: string }>(`select laneway.send(${given}) as id`);
    expect(await shop.outcome(id)).toMatchObject({ state: 'rejected', error: { code } });
  });
});
