import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithRedis, startRedis, waitFor } from '../harness/index.js';
import { range, startWorkshop, update, type Workshop } from './workshop.js';

let shop: Workshop;

const ONCE = 'receiveRetryCount: 0, maxRetryCycles: 0';
const step = (type: string, lane: string, n: number, failWhile?: string) => ({
  type,
  payload: { lane, n, failWhile },
});

beforeAll(async () => {
  shop = await startWorkshop({
    config: `
      worker: { sweepInterval: '1h' },
      async onPoison(command, { replay, discard }) {
        note('poisoned ' + command.id);
        if (command.lane === 'mended') await replay({ payload: { lane: 'mended', n: 99 } });
        if (command.lane === 'discarded') await discard();
        if (command.lane === 'for ever') await replay();
        if (command.lane === 'throwing') throw new Error('The hook is broken');
      },`,
    commands: `
      Patient: { ...step, retry: { retryCycleDelay: '1h' } },
      Fault: { ...step, retry: { ${ONCE} } },
      Move: { ...step, retry: { ${ONCE}, receiveErrorHandling: 'move' } },
      Reject: { ...step, retry: { ${ONCE}, receiveErrorHandling: 'reject' } },
      Drop: { ...step, retry: { ${ONCE}, receiveErrorHandling: 'drop' } },`,
  });
  shop.raise('always');
});

describe('a command that keeps failing', () => {
  it('is tried 12 times, is poisoned and holds its lane; after a replay the lane drains in order', async () => {
    shop.raise('outage');
    const ids = await shop.sendAll([
      step('Step', 'a', 0),
      step('Step', 'a', 1, 'outage'),
      step('Step', 'a', 2),
      step('Step', 'a', 3),
    ]);
    const poisoned = await shop.outcome(ids[1]);
    expect(poisoned).toMatchObject({
      state: 'poisoned',
      attempts: 12,
      error: { code: 'HandlerFailed', message: 'Order 1 failed: outage' },
    });
    expect(poisoned.history.map(({ attempt, cycle }: Record<string, number>) => [attempt, cycle])).toEqual(
      range(12).map((n) => [n + 1, 1 + (n >> 2)]),
    );
    expect(shop.noted(`ran ${ids[1]}`)).toBe(12);

    ids.push(await shop.send('Step', { lane: 'a', n: 4 }));
    expect((await shop.outcome(await shop.send('Step', { lane: 'b' }))).state).toBe('applied');
    expect(await shop.states(ids)).toEqual(['applied', 'poisoned', 'held', 'held', 'held']);
    expect((await shop.http.get(`/admin/poison?$filter=lane eq 'a'`)).body.value).toMatchObject([
      { id: ids[1], held: 3, blocksLane: true },
    ]);
    expect((await shop.http.get(`/admin/lanes?$filter=lane eq 'a'`)).body.value).toMatchObject([
      { state: 'blocked', waiting: 3, head: ids[1] },
    ]);
    expect(
      (await shop.http.get(`/admin/commands?$filter=lane eq 'a' and state eq 'held'&$count=true`)).body[
        '@odata.count'
      ],
    ).toBe(3);

    shop.lower('outage');
    expect((await shop.http.post(`/admin/poison/${ids[1]}/replay`)).status).toBe(202);
    await shop.outcomes(ids);
    expect(await shop.logOf('a')).toEqual([0, 1, 2, 3, 4]);
  });

  it('holds later commands while it waits for its next cycle, until it is cancelled', async () => {
    const ids = await shop.sendAll([step('Patient', 'patient', 1, 'always'), step('Step', 'patient', 2)]);
    const waiting = await waitFor(async () => {
      const command = await shop.read(ids[0]);
      return command.history.length === 4 && command;
    });
    expect(Date.parse(waiting.nextAttemptAt) - Date.parse(waiting.history[3].at)).toBeCloseTo(3_600_000, -4);
    expect(await shop.states(ids)).toEqual(['retrying', 'held']);
    await shop.http.delete(`/commands/${ids[0]}`);
    expect((await shop.outcome(ids[1])).state).toBe('applied');
  });

  it.each([
    ['Move', 'poisoned'],
    ['Reject', 'rejected'],
    ['Drop', 'dropped'],
  ])('under %s ends %s, and its lane goes on', async (type, state) => {
    const [failed, next] = await shop.outcomes(
      await shop.sendAll([step(type, type, 1, 'always'), step('Step', type, 2)]),
    );
    expect([failed.state, failed.error.message, next.state]).toEqual([
      state,
      'Order 1 failed: always',
      'applied',
    ]);
    expect(await shop.logOf(type)).toEqual([2]);
  });

  it('under reject halts a lane that was sent with halt', async () => {
    const own = { lane: 'strict', onRejection: 'halt' };
    const ids = await shop.sendAll([
      { ...step('Reject', 'x', 1, 'always'), ...own },
      { ...step('Step', 'x', 2), ...own },
    ]);
    expect((await shop.outcomes(ids)).map(({ state }) => state)).toEqual(['rejected', 'cancelled']);
  });

  it('is not retried when it refuses', async () => {
    const refused = await shop.outcome(await shop.send('Step', { lane: 'refusal', refuse: true }));
    expect(refused).toMatchObject({
      state: 'rejected',
      attempts: 1,
      error: { code: 'OutOfStock', message: 'There is none left.' },
    });
    expect(await shop.logOf('refusal')).toEqual([]);
  });

  it('may be a built-in, whose lane then drains in order too', async () => {
    await shop.sql(`insert into counters values (1); insert into bugs values ('bug')`);
    const ids = await shop.sendAll([1, -2, ...range(150, 3)].map((n) => update('counters', 1, { n })));
    expect(await shop.outcome(ids[1])).toMatchObject({
      state: 'poisoned',
      attempts: 12,
      error: { message: 'Counter 1 hit a bug' },
    });
    await shop.sql('delete from bugs');
    await shop.http.post(`/admin/poison/${ids[1]}/replay`);
    await shop.outcome(ids.at(-1)!);
    expect(await shop.logOf('counters/1')).toEqual([1, -2, ...range(150, 3)]);
  });
});

describe('an operator', () => {
  const poison = async (type: string, lane: string, n = 1, flag = 'always') =>
    (await shop.outcome((await shop.sendAll([step(type, lane, n, flag)]))[0])).id;

  it('replays with a fresh set of attempts', async () => {
    const id = await poison('Step', 'again');
    await shop.http.post(`/admin/poison/${id}/replay`);
    expect(await shop.outcome(id)).toMatchObject({ state: 'poisoned', attempts: 24 });
  });

  it('edits a payload, and the original and the editor are kept', async () => {
    const id = await poison('Fault', 'edit');
    const invalid = await shop.http.post(`/admin/poison/${id}/replay`, { payload: { n: 'x' } });
    expect([invalid.status, (await shop.read(id)).state]).toEqual([400, 'poisoned']);

    await shop.http.post(`/admin/poison/${id}/replay`, { payload: { lane: 'edit', n: 5 } });
    expect(await shop.outcome(id)).toMatchObject({
      state: 'applied',
      payload: { n: 5 },
      originalPayload: { n: 1, failWhile: 'always' },
      actions: [
        { action: 'edit', by: 'local', at: expect.stringMatching(/Z$/) },
        { action: 'replay', by: 'local' },
      ],
    });
  });

  it('replays a moved command at the back of its lane', async () => {
    shop.raise('moved');
    const id = await poison('Move', 'back', 1, 'moved');
    shop.lower('moved');
    shop.raise('front');
    await shop.sendAll([
      { type: 'Step', payload: { lane: 'back', n: 2, holdWhile: 'front' } },
      step('Step', 'back', 3),
    ]);
    await shop.http.post(`/admin/poison/${id}/replay`);
    shop.lower('front');
    await shop.outcome(id);
    expect(await shop.logOf('back')).toEqual([2, 3, 1]);
  });

  it('discards, and the lane goes on', async () => {
    const id = await poison('Fault', 'discard');
    const next = await shop.send('Step', { lane: 'discard', n: 2 });
    expect((await shop.http.post(`/admin/poison/${id}/discard`)).body).toMatchObject({
      state: 'dropped',
      actions: [{ action: 'discard' }],
    });
    expect((await shop.outcome(next)).state).toBe('applied');
    expect((await shop.http.post(`/admin/poison/${id}/replay`)).body.error.code).toBe('NotPoisoned');
    expect((await shop.http.post('/admin/poison/nothing/discard')).status).toBe(404);
  });

  it('applies once what several replay at the same moment', async () => {
    shop.raise('twice');
    const id = await poison('Move', 'twice', 1, 'twice');
    shop.lower('twice');
    const answers = await Promise.all(range(6).map(() => shop.http.post(`/admin/poison/${id}/replay`)));
    expect(answers.map(({ status }) => status).sort()).toEqual([202, 409, 409, 409, 409, 409]);
    await shop.outcome(id);
    expect(await shop.logOf('twice')).toEqual([1]);
  });

  it('has a replay run, with no sweep, though its row is locked when it falls due', async () => {
    shop.raise('locked');
    const ids = [
      await poison('Fault', 'locked 0', 1, 'locked'),
      await poison('Fault', 'locked 1', 1, 'locked'),
    ];
    shop.lower('locked');
    await shop.http.post('/admin/pause');
    await shop.http.post('/admin/poison/replay', { ids });
    const release = await shop.hold(`select from laneway.commands where id = '${ids[0]}' for update`);
    await shop.http.post('/admin/resume');
    expect((await shop.outcome(ids[1])).state).toBe('applied');
    // The claims that follow one command's end are over once another has been through.
    await shop.outcome(await shop.send('items.create', { values: { id: 7001 } }));
    await release();
    expect((await shop.outcome(ids[0])).state).toBe('applied');
  });

  it('sees poison by cause, and replays a cause at a set rate in each lane’s order', async () => {
    shop.raise('bulk');
    const ids = await shop.sendAll(range(12).map((n) => step('Move', `bulk ${n % 2}`, n, 'bulk')));
    await shop.outcomes(ids);
    const cause = 'Move: Order # failed: bulk';
    expect((await shop.http.get('/admin/poison/causes')).body.value[0]).toMatchObject({
      cause,
      type: 'Move',
      count: 12,
      held: 0,
    });

    shop.lower('bulk');
    const first = await shop.http.post('/admin/poison/replay', { cause, limit: 8, perSecond: 20 });
    expect(first.body).toEqual({ replayed: 8, ids: ids.slice(0, 8) });
    expect((await shop.http.post('/admin/poison/replay', { ids: [...ids].reverse() })).body.ids).toEqual(
      ids.slice(8),
    );
    const outcomes = await shop.outcomes(ids);
    expect(await shop.logOf('bulk 1')).toEqual([1, 3, 5, 7, 9, 11]);
    expect(Date.parse(outcomes[7].finishedAt) - Date.parse(outcomes[0].actions[0].at)).toBeGreaterThanOrEqual(
      7 * 50 - 2,
    );
  });

  it.each([
    {},
    { cause: 'x', ids: [] },
    { ids: ['x'] },
    { cause: 'x', perSecond: 0 },
    { cause: 'x', limt: 1 },
  ])('is refused the bulk replay %j', async (body) => {
    expect((await shop.http.post('/admin/poison/replay', body)).status).toBe(400);
  });

  it.each(['counters%2F7', 'counters/7'])(
    'pauses the lane %s, whose commands are accepted and wait',
    async (lane) => {
      await shop.sql('insert into counters values (7) on conflict do nothing; delete from log');
      expect((await shop.http.post(`/admin/lanes/${lane}/pause`)).body).toMatchObject({
        paused: true,
        pausedBy: 'local',
      });
      const ids = await shop.sendAll(range(3).map((n) => update('counters', 7, { n })));
      await waitFor(
        async () =>
          (await shop.sql(`select from laneway.commands where id = $1 and place = 'aside'`, [ids[2]])).length,
      );
      await shop.outcome(await shop.send('Step', { lane: 'unpaused' }));
      expect(await shop.states(ids)).toEqual(['queued', 'queued', 'queued']);
      expect((await shop.http.get(`/admin/lanes?$filter=state eq 'paused'`)).body.value).toMatchObject([
        { lane: 'counters/7' },
      ]);
      await shop.http.post(`/admin/lanes/${lane}/resume`);
      await shop.outcomes(ids);
      expect(await shop.logOf('counters/7')).toEqual([0, 1, 2]);
    },
  );

  it('pauses everything', async () => {
    await shop.http.post('/admin/pause');
    const both = [step('Step', 'all', 1), { type: 'items.create', payload: { values: { id: 1 } } }];
    const waited = await shop.http.post('/commands', both, { prefer: 'wait=0.5' });
    expect(waited.body.value).toMatchObject([{ state: 'queued' }, { state: 'queued' }]);
    expect((await shop.http.get('/admin/pause')).body.paused).toBe(true);
    expect((await shop.http.post('/admin/resume')).body.paused).toBe(false);
    expect(await shop.outcomes(waited.body.value.map(({ id }: { id: string }) => id))).toMatchObject([
      { state: 'applied' },
      { state: 'applied' },
    ]);
  });

  it('sees both queues on Bull Board, and can change nothing there', async () => {
    expect((await shop.http.get('/admin/queues')).text).toContain('<title>Laneway</title>');
    const { queues } = (await shop.http.get('/admin/queues/api/queues')).body;
    expect(queues).toMatchObject([
      { name: 'lanes', readOnlyMode: true },
      { name: 'poison', readOnlyMode: true },
    ]);
    expect(queues[1].counts.completed).toBeGreaterThan(0);
    expect((await shop.http.put('/admin/queues/api/queues/lanes/pause')).status).toBe(405);
  });

  describe('with `laneway poison`', () => {
    const cli = (...args: string[]) => shop.cli(['poison', ...args, '--url', shop.http.url]);

    it('lists, shows, edits and replays', async () => {
      const id = await poison('Fault', 'cli \u001b[31m');
      const [listed, json, shown, causes] = await Promise.all([
        cli('list'),
        cli('list', '--lane', 'cli \u001b[31m', '--json'),
        cli('show', id),
        cli('causes'),
      ]);
      expect(listed.stdout).toMatch(new RegExp(`${id} +Fault +cli \\\\u001b\\[31m +0 .*Order 1 failed`));
      expect(JSON.parse(json.stdout)).toMatchObject([{ id }]);
      expect(shown.stdout).toMatch(/State +poisoned[^]*ATTEMPT +CYCLE/);
      expect(causes.stdout).toContain('Fault: Order # failed: always');

      writeFileSync(join(shop.folder, 'fixed.json'), Buffer.from('\uFEFF{"lane":"é","n":3}', 'utf16le'));
      expect((await cli('replay', id, '--payload', '@fixed.json')).code).toBe(0);
      expect(await shop.outcome(id)).toMatchObject({ state: 'applied', payload: { lane: 'é', n: 3 } });
    });

    it('discards, pauses, resumes and replays a cause', async () => {
      shop.raise('by cli');
      const [discarded, replayed] = [
        await poison('Fault', 'cli 1'),
        await poison('Fault', 'cli 2', 1, 'by cli'),
      ];
      shop.lower('by cli');
      await Promise.all([cli('discard', discarded), cli('pause', 'cli 2')]);
      expect((await cli('replay', '--cause', 'Fault: Order # failed: by cli')).stdout).toBe(
        'Replayed 1 commands.\n',
      );
      expect((await cli('lanes')).stdout).toMatch(/cli 2 +paused/);
      await cli('resume', 'cli 2');
      expect(await shop.outcomes([discarded, replayed])).toMatchObject([
        { state: 'dropped' },
        { state: 'applied' },
      ]);
    });

    it('says in one line what went wrong', async () => {
      expect(await cli('discard', 'nothing')).toMatchObject({
        code: 1,
        stderr: "laneway: There is no command 'nothing'.\n",
      });
    });
  });
});

describe('onPoison', () => {
  it('can mend a command or discard it', async () => {
    const ids = await shop.sendAll([
      step('Fault', 'mended', 1, 'always'),
      step('Fault', 'discarded', 1, 'always'),
    ]);
    await waitFor(async () => (await shop.states(ids)).join() === 'applied,dropped');
    expect(await shop.logOf('mended')).toEqual([99]);
    expect((await shop.read(ids[1])).actions).toMatchObject([{ by: 'onPoison' }]);
    expect(ids.map((id) => shop.noted(`poisoned ${id}`))).toEqual([1, 1]);
  });

  it('is called ever more slowly when it always replays', async () => {
    const [id] = await shop.sendAll([step('Fault', 'for ever', 1, 'always')]);
    await waitFor(async () => (await shop.read(id)).actions.length >= 3);
    const [first, second, third] = (await shop.read(id)).actions.map(({ at }: { at: string }) =>
      Date.parse(at),
    );
    expect(second - first).toBeGreaterThanOrEqual(1000);
    expect(third - second).toBeGreaterThanOrEqual(2000);
  });

  it('is put off when it throws, and the command stays poisoned', async () => {
    const [id] = await shop.sendAll([step('Fault', 'throwing', 1, 'always')]);
    await shop.worker.waitForOutput(/onPoison failed/);
    expect([shop.noted(`poisoned ${id}`), (await shop.read(id)).state]).toEqual([1, 'poisoned']);
  });
});

describeWithRedis('onPoison, on Redis', () => {
  it('is called though the job was lost, and at most five times if it throws', async () => {
    await shop.stop();
    const redis = await startRedis();
    shop = await startWorkshop({
      redis,
      services: ['gateway', 'worker'],
      commands: `Fault: { ...step, retry: { ${ONCE} } }`,
      config: `worker: { sweepInterval: 50 }, onPoison(command) { note('poisoned ' + command.id); throw new Error('Broken'); }`,
    });
    shop.raise('always');
    await redis.stop();
    const { id } = await shop.outcome(await shop.send('Fault', { failWhile: 'always' }));
    expect(shop.noted(`poisoned ${id}`)).toBe(0);
    await redis.start();

    await waitFor(async () => {
      const open = await shop.sql(
        `update laneway.commands set notice_due_at = now() - interval '1 minute' where notice_due_at is not null returning id`,
      );
      return open.length === 0 && shop.noted(`poisoned ${id}`) >= 5;
    });
    expect(shop.noted(`poisoned ${id}`)).toBe(5);
  });
});
