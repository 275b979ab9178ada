import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { waitFor } from '../../harness/index.js';
import { connect, connectByLine, entry, failureOf, logOf, memoryStorage, shop } from '../shop.js';

const KEY = 'laneway.queue.default';

/** A page whose requests arrive, but which is closed before it hears any answer. */
function deafClient() {
  const heard = { requests: 0 };
  const client = connect({
    async fetch(url, init) {
      await (await fetch(url, init)).text();
      heard.requests++;
      throw new TypeError('Failed to fetch');
    },
  });
  return { client, heard };
}

describe('a queue with a storage', () => {
  it('goes on after a reload, in order and once, though some had been applied', async () => {
    const storage = memoryStorage();
    const { client, heard } = deafClient();
    const before = client.queue({ storage });
    const first = before.send('Log.create', entry('reload', 1));
    before.send('Log.update', { key: { Position: first.ref('Position') }, values: { Number: 10 } });
    before.send('Log.create', entry('reload', 2));
    await waitFor(() => heard.requests > 0);
    before.close();
    expect(await failureOf(first)).toMatchObject({ code: 'QueueClosed' });

    const after = connect().queue({ storage });
    expect(after.pending).toBe(3);
    await after.send('Log.create', entry('reload', 3));
    expect([await logOf('reload'), storage.items.size]).toEqual([[10, 2, 3], 0]);
  });

  it('hears after a reload of a refusal from before it, and runs nothing behind that', async () => {
    const storage = memoryStorage();
    const { client, heard } = deafClient();
    const before = client.queue({ storage });
    before.send('Refuse');
    before.send('Log.create', entry('halted', 1));
    await waitFor(() => heard.requests > 0);
    before.send('Log.create', entry('halted', 2));
    before.close();

    const onError = jest.fn(() => after.reset());
    const after = connect().queue({ storage, onError });
    await waitFor(() => onError.mock.calls.length > 0);
    expect(onError.mock.calls).toMatchObject([[{ code: 'NotToday' }, { length: 3 }]]);
    await after.send('Log.create', entry('halted', 3));
    expect([await logOf('halted'), storage.items.size]).toEqual([[3], 0]);
  });

  it('loses and doubles nothing where tabs share it', async () => {
    const storage = memoryStorage();
    const { client, line } = connectByLine();
    line.isUp = false;
    const tabs = [];
    for (let number = 0; number < 12; number++) {
      if (number % 4 === 0) tabs.push(client.queue({ storage }));
      tabs.forEach((tab, index) => tab.send('Log.create', entry(`tab ${index}`, number)));
      await new Promise(setImmediate);
    }
    // What only this tab has in memory is left for the next page.
    tabs.splice(1, 1)[0].close();
    line.isUp = true;
    await Promise.all(tabs.map((tab) => tab.drained()));
    await client.queue({ storage }).drained();

    const from = (first) => Array.from({ length: 12 - first }, (_, index) => first + index);
    expect(await Promise.all([0, 1, 2].map((tab) => logOf(`tab ${tab}`)))).toEqual([
      from(0),
      from(4),
      from(8),
    ]);
    expect(storage.items.size).toBe(0);
  });

  it('keeps every autosave that was made offline, with the keys and ETags that they hand on', async () => {
    const storage = memoryStorage();
    const { client, line } = connectByLine();
    const queue = client.queue({ storage });
    const tracked = await client.track('Albums', { Title: 'Offline', Songs: [{ Title: 'One' }] }, { queue });
    line.isUp = false;
    for (const Title of ['Two', 'Three']) {
      tracked.save().catch(() => undefined);
      tracked.entity.Songs.at(-1).Seconds = 60;
      tracked.entity.Songs.push({ Title });
    }
    tracked.save().catch(() => undefined);
    queue.close();

    await connect().queue({ storage }).drained();
    const album = await connect().from('Albums').filter("Title eq 'Offline'").expand('Songs').all();
    expect(album).toMatchObject([
      {
        Songs: [
          { Title: 'One', Seconds: 60 },
          { Title: 'Two', Seconds: 60 },
          { Title: 'Three', Seconds: null },
        ],
      },
    ]);
  });

  test.each(['getItem', 'setItem'])('still sends, and says so, where %s throws', async (method) => {
    const storage = { ...memoryStorage(), [method]: () => JSON.parse('full') };
    const queue = connect().queue({ storage });
    const problems = new Set();
    queue.subscribe(({ storageError }) => problems.add(storageError?.code));
    await queue.send('Log.create', entry(method, 1));
    expect(problems).toContain('StorageFailed');
    expect(await logOf(method)).toEqual([1]);
  });

  it('opens version 1', async () => {
    const saved = readFileSync(join(__dirname, '../saved-queue-1.json'), 'utf8');
    await connect()
      .queue({ storage: memoryStorage(new Map([[KEY, saved]])) })
      .drained();
    expect(await logOf('version 1')).toEqual([10, 2]);
    expect(await shop.stack.sql(`select "Price" from "Albums" where "Title" = 'Version 1'`)).toEqual([
      { Price: '2.50' },
    ]);
  });

  it('leaves a later version as it is, and sets a damaged one aside', async () => {
    const later = '{"version":2,"lanes":{}}';
    const storage = memoryStorage();
    const running = connect().queue({ storage });
    storage.setItem(KEY, later);
    expect(() => connect().queue({ storage })).toThrow('from a later release');
    await running.send('Echo');
    expect([running.state.storageError?.code, storage.getItem(KEY)]).toEqual(['NewerQueue', later]);

    storage.setItem(KEY, '{"version":1,"bat');
    await connect().queue({ storage }).send('Echo');
    expect([...storage.items]).toEqual([[`${KEY}.damaged`, '{"version":1,"bat']]);
  });
});
