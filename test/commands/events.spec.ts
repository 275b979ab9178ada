import fc from 'fast-check';
import { parseCursor } from '#commands';
import { type HttpClient, waitFor } from '../harness/index.js';
import { range, startWorkshop, update, type Workshop } from './workshop.js';

let shop: Workshop;
let second: HttpClient;

beforeAll(async () => {
  shop = await startWorkshop({
    services: ['gateway', 'worker'],
    sql: 'insert into items (id) select generate_series(1, 50)',
    config: 'limits: { eventStreams: 3, waiters: 40 }',
  });
  second = (await shop.startGateway()).http;
});

async function listen(http: HttpClient, lastEventId?: string) {
  const abort = new AbortController();
  const response = await fetch(`${http.url}/commands/events`, {
    signal: abort.signal,
    headers: lastEventId ? { 'last-event-id': lastEventId } : {},
  });
  let text = '';
  void (async () => {
    for await (const chunk of response.body!.pipeThrough(new TextDecoderStream())) text += chunk;
  })().catch(() => undefined);
  const messages = () =>
    text
      .split('\n\n')
      .slice(0, -1)
      .map((message) => /^id: (.*)(?:\ndata: (.*))?$/.exec(message)!);
  const events = () =>
    messages()
      .filter(([, , data]) => data)
      .map(([, id, data]) => ({ eventId: id, ...JSON.parse(data) }));
  return {
    response,
    events,
    firstId: () => waitFor(() => messages()[0]?.[1]),
    until: (count: number) => waitFor(() => events().length >= count).then(events),
    close: () => abort.abort(),
  };
}

const idsOf = (events: { id: string }[]) => events.map(({ id }) => id);

describe('GET /commands/events', () => {
  it('streams outcomes from any gateway, in each lane’s order', async () => {
    await shop.outcome(await shop.send('Step'));
    const stream = await listen(second);
    expect(stream.response.headers.get('content-type')).toMatch(/^text\/event-stream/);
    const ids = await shop.sendAll(
      range(250).map((n) =>
        n % 50 === 3
          ? { type: 'Step', payload: { refuse: true }, lane: 'one' }
          : update('items', 1, { n }, { lane: 'one' }),
      ),
    );
    const events = await stream.until(250);
    expect(idsOf(events)).toEqual(ids);
    expect(events.slice(2, 4)).toMatchObject([
      { state: 'applied', result: { n: 2 } },
      { state: 'rejected', error: { code: 'OutOfStock' } },
    ]);
    stream.close();
  });

  it('resumes after any event, with no gap and no repeat', async () => {
    const stream = await listen(shop.http);
    const start = await stream.firstId();
    await shop.sendAll(range(300).map((n) => update('items', 1 + (n % 50), { n })));
    const events = await stream.until(300);
    stream.close();
    const meanwhile = await shop.send('Step');
    await shop.outcome(meanwhile);

    for (const heard of [0, 1, 100, 101, 299, 300]) {
      const resumed = await listen(second, heard === 0 ? start : events[heard - 1].eventId);
      const rest = await resumed.until(301 - heard);
      expect(idsOf(rest).sort()).toEqual([...idsOf(events.slice(heard)), meanwhile].sort());
      resumed.close();
    }
  });

  it('does not miss an outcome whose transaction began early and committed late', async () => {
    const stream = await listen(shop.http);
    shop.raise('early');
    const early = await shop.send('Step', { holdWhile: 'early' });
    await shop.untilRunning(early);
    const late = await shop.send('Step');
    const [heard] = await stream.until(1);
    stream.close();
    shop.lower('early');
    await shop.outcome(early);

    const resumed = await listen(second, heard.eventId);
    expect([heard.id, ...idsOf(await resumed.until(1))]).toEqual([late, early]);
    resumed.close();
  });

  it('and waiters too hear of an outcome whose notification was lost', async () => {
    const stream = await listen(second);
    await shop.http.post('/admin/pause');
    const id = await shop.send('Step');
    const waiting = second.get(`/commands/${id}`, { prefer: 'wait=300' });
    await shop.sql(
      `update laneway.commands set state = 'cancelled', place = null, outcome_xid = pg_current_xact_id() where id = $1`,
      [id],
    );
    expect((await waiting).body.state).toBe('cancelled');
    expect(idsOf(await stream.until(1))).toEqual([id]);
    stream.close();
    await shop.http.post('/admin/resume');
  });

  it('takes no Last-Event-ID that Postgres would refuse', async () => {
    expect((await shop.http.get('/commands/events', { 'last-event-id': '42' })).status).toBe(400);
    const xid = fc.oneof(fc.nat(9), fc.constantFrom('', 2 ** 32));
    const snapshots = fc
      .sample(fc.tuple(xid, xid, fc.array(xid, { maxLength: 2 })), { seed: 1, numRuns: 500 })
      .map((parts) => parts.join(':'));
    const accepted = snapshots.filter((text) => {
      try {
        return parseCursor(text);
      } catch {
        return false;
      }
    });
    expect(accepted.length).toBeGreaterThan(20);
    expect(await shop.sql('select unnest($1::text[])::pg_snapshot', [accepted])).toHaveLength(
      accepted.length,
    );
  });
});

describe('a gateway', () => {
  it('bounds its event streams', async () => {
    const { http } = await shop.startGateway();
    const streams = await Promise.all(range(3).map(() => listen(http)));
    const refused = await http.get('/commands/events');
    expect([refused.status, refused.body.error.message]).toEqual([
      503,
      expect.stringContaining('limits.eventStreams'),
    ]);
    streams[0].close();
    await waitFor(async () => (await listen(http)).response.ok);
  });

  it('bounds its waiters, and stores nothing of a request that it refuses', async () => {
    shop.raise('crowd');
    const answers = range(45).map(() =>
      shop.http.post(
        '/commands',
        { type: 'Step', payload: { lane: 'crowd', holdWhile: 'crowd' } },
        { prefer: 'wait=50' },
      ),
    );
    let refusals = 0;
    for (const answer of answers)
      void answer.then(({ body }) => body.error?.message.includes('limits.waiters') && refusals++);
    await waitFor(() => refusals === 5);
    shop.lower('crowd');
    expect((await Promise.all(answers)).filter(({ body }) => body.state === 'applied')).toHaveLength(40);
    expect(await shop.sql(`select from laneway.commands where lane = 'crowd'`)).toHaveLength(40);
  });
});
