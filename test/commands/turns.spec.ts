import { range, startWorkshop, type Workshop } from './workshop.js';

let shop: Workshop;

beforeAll(async () => {
  shop = await startWorkshop({
    services: ['gateway', 'worker'],
    config: 'worker: { concurrency: 1 }',
    commands: `Pause: {
      lane,
      handle: ({ scope }, { db }) => db.query('insert into laneway.pauses (lane, paused_by) values ($1, $2)', [scope, 'test']),
    },`,
  });
});

const step = (lane: string, n: number) => ({ type: 'Step', payload: { lane, n } });

describe('a lane that keeps its slot for its next command', () => {
  it('counts one attempt for each', async () => {
    const outcomes = await shop.outcomes(await shop.sendAll(range(20).map((n) => step('counted', n))));
    expect(outcomes.map(({ attempts, result }) => [attempts, result])).toEqual(
      range(20).map((n) => [1, { n, attempt: 1 }]),
    );
  });

  it('gives way to another lane after a few', async () => {
    await shop.http.post('/admin/pause');
    const ids = await shop.sendAll(['a', 'b'].flatMap((lane) => range(60).map((n) => step(lane, n))));
    await shop.http.post('/admin/resume');
    await shop.outcomes([ids[59], ids[119]]);
    const rows = await shop.sql<{ lane: string }>(
      `select lane from log where lane in ('a', 'b') order by seq`,
    );
    const whileBothWait = /(?:ab|ba).*(?:ab|ba)/.exec(rows.map(({ lane }) => lane).join(''))?.[0];
    expect(whileBothWait).toMatch(/^.{20,}$/);
    expect(whileBothWait).not.toMatch(/a{9}|b{9}/);
  });

  it.each([
    ['its lane', 'stopped'],
    ['everything', null],
  ])('stops at a pause of %s', async (_, scope) => {
    const [pause, next] = await shop.sendAll([
      { type: 'Pause', payload: { lane: 'stopped', scope } },
      step('stopped', 1),
    ]);
    expect((await shop.outcome(pause)).state).toBe('applied');
    expect((await shop.read(next)).attempts).toBe(0);
    await shop.sql('delete from laneway.pauses');
    expect((await shop.outcome(next)).state).toBe('applied');
  });

  it('leaves a type that it does not know to another worker', async () => {
    await shop.http.post('/admin/pause');
    const [first, next] = await shop.sendAll([step('mixed', 0), step('mixed', 1)]);
    await shop.sql(`update laneway.commands set type = 'Newer' where id = $1`, [next]);
    await shop.sql(`insert into laneway.workers values (gen_random_uuid(), '{Newer}', 'infinity')`);
    await shop.http.post('/admin/resume');
    await shop.outcome(first);
    await shop.outcome(await shop.send('Step'));
    expect((await shop.read(next)).attempts).toBe(0);
  });
});
