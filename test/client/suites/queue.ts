import { waitFor } from '../../harness/index.js';
import { connect, connectByLine, entry, failureOf, logOf, memoryStorage, shop } from '../shop.js';
import { seededRandom, startUnrulyProxy } from '../unruly-proxy.js';

const upTo = (length: number) => Array.from({ length }, (_, index) => index);

describe('the queue', () => {
  it('applies 500 edits once each and in order, through a proxy that delays, reorders and drops', async () => {
    const proxy = await startUnrulyProxy(shop.stack.http.url, 8);
    const retry = { firstDelay: 1, longestDelay: 10, timeout: 300 };
    // With a storage, each turn's edits are a request of their own.
    const queue = connect({ url: proxy.url, retry }).queue({ storage: memoryStorage() });
    const random = seededRandom(8);
    const sent = [];
    for (const number of upTo(500)) {
      sent.push(queue.send('Log.create', entry('unruly', number)));
      if (random() < 0.15) await new Promise(setImmediate);
    }
    const outcomes = await Promise.all(sent);
    await proxy.release();

    expect(Math.min(...Object.values(proxy.faults))).toBeGreaterThan(0);
    expect(outcomes.map(({ result }) => result.Number)).toEqual(upTo(500));
    expect(await logOf('unruly')).toEqual(upTo(500));
  });

  it("lets a command use an earlier one's key, before and after that is known", async () => {
    const queue = connect().queue();
    const artist = queue.send('Artists.create', { values: { Name: 'The Kerbs' } });
    const early = queue.send('Albums.create', { values: { Title: 'Early', ArtistId: artist.ref('Id') } });
    const song = queue.send('Songs.create', { values: { Title: 'Big key', AlbumId: early.ref('Id') } });
    const renamed = queue.send('Songs.update', { key: { Id: song.ref('Id') }, values: { Title: 'Renamed' } });
    const { Id } = (await artist).result;
    const late = await queue.send('Echo', { artist: artist.ref('Id') });

    expect([(await early).result.ArtistId, late.result.artist]).toEqual([Id, Id]);
    expect((await renamed).result).toMatchObject({ Id: (await song).result.Id, Title: 'Renamed' });
    expect(await failureOf(queue.send('Echo', artist.ref('Nope')))).toMatchObject({
      code: 'ReferenceFailed',
    });
  });

  test.each([
    ['by a handler', 'Refuse', null, 'NotToday'],
    ['by a constraint', 'Log.create', entry('refused', -1), 'CheckViolation'],
    ['at the gateway', 'Log.create', { values: {} }, 'ValidationFailed'],
    ['for its size', 'Echo', 'x'.repeat(5 << 20), 'BodyTooLarge'],
  ])(
    'runs nothing after a command that is refused %s, until it is reset',
    async (run, type, payload, code) => {
      const onError = jest.fn();
      const queue = connect().queue({ onError });
      queue.send('Log.create', entry(run, 1));
      const refused = queue.send(type, payload);
      const behind = upTo(150).map((number) => queue.send('Log.create', entry(run, number)));

      const cause = await failureOf(refused);
      expect(cause.code).toBe(code);
      for (const later of [...behind, queue.send('Log.create', entry(run, 2)), queue.drained()])
        expect(await failureOf(later)).toBe(cause);
      expect(
        onError.mock.calls.map(([error, unapplied]) => [error, unapplied.length, unapplied[0].type]),
      ).toEqual([[cause, 151, type]]);
      expect(queue.state).toMatchObject({ pending: 0, haltedBy: cause });

      queue.reset();
      await queue.send('Log.create', entry(run, 3));
      expect(await logOf(run)).toEqual([1, 3]);
    },
  );

  it('waits behind a poisoned command, says why, and goes on after its replay', async () => {
    const client = connect({ retry: { firstDelay: 20, longestDelay: 50, timeout: 600 } });
    const queue = client.queue();
    const before = queue.send('Log.create', entry('poison', 1));
    queue.send('Pass', { gate: 'late' });
    queue.send('Log.create', entry('poison', 2));
    await before;
    await waitFor(() => queue.state.stalledBy?.code === 'HandlerFailed');
    expect([queue.pending, await logOf('poison')]).toEqual([2, [1]]);

    // A call that bypasses the queue is not held up by it.
    await client.send('Gates.create', { values: { Name: 'late' } });
    const { id } = (await client.from('/admin/poison').first())!;
    await client.request('POST', `/admin/poison/${id}/replay`);
    await queue.drained();
    expect([queue.state.stalledBy, await logOf('poison')]).toEqual([undefined, [1, 2]]);
  });

  it('halts when an operator discards its poisoned command', async () => {
    const client = connect();
    const queue = client.queue();
    const poisoned = queue.send('Pass', { gate: 'never' });
    const { id } = await waitFor(() => client.from('/admin/poison').first());
    const behind = queue.send('Log.create', entry('discarded', 1));
    await client.request('POST', `/admin/poison/${id}/discard`);
    expect(await failureOf(behind)).toBe(await failureOf(poisoned));
    expect(await logOf('discarded')).toEqual([]);
  });

  it('tells its watchers how many are pending, and copies the payload', async () => {
    const { client, line } = connectByLine();
    const queue = client.queue();
    const counts = [];
    queue.subscribe(({ pending }) => counts.at(-1) === pending || counts.push(pending));
    line.isUp = false;
    const payload = entry('watched', 1);
    queue.send('Log.create', payload);
    payload.values.Number = 2;
    queue.send('Log.create', payload);
    await waitFor(() => queue.state.stalledBy?.code === 'NetworkError');
    line.isUp = true;
    await queue.drained();
    expect([counts, await logOf('watched')]).toEqual([
      [0, 1, 2, 0],
      [1, 2],
    ]);
  });

  it('waits for a token function to give a good token, but not for a bad key to mend', async () => {
    const tokens = [() => 'expired', () => Promise.reject(new Error('Signed out')), () => 'key'];
    await connect({ token: () => tokens.shift()!() })
      .queue()
      .send('Log.create', entry('token', 1));
    const refused = connect({ token: 'wrong' }).queue().send('Log.create', entry('token', 2));
    expect(await failureOf(refused)).toMatchObject({ code: 'Unauthenticated' });
    expect(await logOf('token')).toEqual([1]);
  });

  it("does not take a proxy's refusal for the outcome of a request that may have arrived", async () => {
    const answers = [() => Promise.reject(new TypeError('Lost')), () => new Response('', { status: 404 })];
    async function meddle(url, init) {
      const answer = await fetch(url, init);
      return answers.shift()?.() ?? answer;
    }
    const queue = connect({ fetch: meddle }).queue();
    await Promise.all([1, 2].map((number) => queue.send('Log.create', entry('meddled', number))));
    expect(await logOf('meddled')).toEqual([1, 2]);
  });

  it('sends one by one where a lane may not hold a whole request', async () => {
    const full = () => Response.json({ error: { code: 'LaneFull', message: 'Full.' } }, { status: 429 });
    const queue = connect({
      fetch: (url, init) => (init.body[0] === '[' ? full() : fetch(url, init)),
    }).queue();
    await Promise.all([1, 2].map((number) => queue.send('Log.create', entry('narrow', number))));
    expect(await logOf('narrow')).toEqual([1, 2]);
  });

  it('stops repeating a bypassing call when its signal is aborted', async () => {
    const { client, line } = connectByLine();
    line.isUp = false;
    const stop = new AbortController();
    const sent = client.send('Echo', 1, { signal: stop.signal });
    stop.abort('enough');
    expect(await failureOf(sent)).toBe('enough');
  });
});
