import { waitFor } from '../../harness/index.js';
import { connectByLine, failureOf } from '../shop.js';

async function autosaved(options) {
  const { client, line } = connectByLine();
  const { result } = await client.send('Albums.create', { values: { Title: 'Auto' } });
  const tracked = await client.track('Albums', result);
  const autosave = tracked.autosave(options);
  const states = [];
  autosave.subscribe((state) => states.push(state));
  line.writes = [];
  return { line, album: tracked.entity, autosave, states };
}

describe('autosave', () => {
  it('notices plain changes, and saves a run of them once', async () => {
    const { line, album, autosave, states } = await autosaved({ delay: 30, poll: 5 });
    for (const Title of ['A', 'Ab', 'Abc']) {
      album.Title = Title;
      autosave.changed();
    }
    await waitFor(() => states.length === 4);
    album.Price = 3;
    await waitFor(() => states.length === 7);
    autosave.stop();
    expect(states).toEqual(['saved', 'dirty', 'saving', 'saved', 'dirty', 'saving', 'saved']);
    expect(line.writes.map(({ body }) => body)).toEqual([{ Title: 'Abc' }, { Price: 3 }]);
  });

  it('stays failed, and sends nothing, until the object changes again', async () => {
    const { line, album, autosave, states } = await autosaved({ delay: 1, poll: 1 });
    album.Price = -1;
    await waitFor(() => autosave.state === 'failed');
    autosave.changed();
    expect([autosave.state, autosave.error?.code]).toEqual(['failed', 'CheckViolation']);
    album.Price = 1;
    await waitFor(() => autosave.state === 'saved');
    autosave.stop();
    expect(states).toEqual(['saved', 'dirty', 'saving', 'failed', 'dirty', 'saving', 'saved']);
    expect([line.writes.length, autosave.error]).toEqual([2, undefined]);
  });

  it('saves a correction that was made while the faulty save was under way', async () => {
    const { album, autosave, line } = await autosaved({ delay: 1, poll: false });
    album.Price = -1;
    const faulty = autosave.flush();
    album.Price = 1;
    await Promise.all([failureOf(faulty), failureOf(autosave.flush())]);
    await waitFor(() => autosave.state === 'saved');
    expect(line.writes.map(({ body }) => body)).toEqual([{ Price: -1 }, { Price: 1 }]);
  });

  it('saves what is dirty when it is stopped', async () => {
    const { line, album, autosave } = await autosaved({ delay: 60_000 });
    album.Title = 'Last';
    autosave.stop();
    await waitFor(() => autosave.state === 'saved');
    expect(line.writes).toMatchObject([{ body: { Title: 'Last' } }]);
  });
});
