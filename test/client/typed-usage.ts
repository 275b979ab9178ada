// Only compiled, against what `laneway types` writes. A line under `@ts-expect-error` that compiles fails the test.
import { createClient, type Decimal, type Draft, type Int64, LanewayError } from 'laneway/client';
import type { Albums, Schema } from './schema.js';

type Same<One, Other> =
  (<T>() => T extends One ? 1 : 2) extends <T>() => T extends Other ? 1 : 2 ? true : false;
declare function is<Wanted>(): <Given>(
  value: Given,
  ...proof: Same<Wanted, Given> extends true ? [] : [never]
) => void;

const client = createClient<Schema>({ url: 'http://localhost', token: async () => 'key' });
const albums = client.from('Albums');

// Results follow select and expand.
const album = await albums
  .filter((a) =>
    a.Price.lt(25).and(
      a.Artist.Name.startsWith('A'),
      a.Songs.any((song) => song.Id.gt(1n)),
    ),
  )
  .filter((a) =>
    a.Mood.in(['calm', null]).or(
      a.Tags.any((tag) => tag.eq('x')),
      a.Notes.size.gt(5),
    ),
  )
  .filter((a) => a.ReleasedOn.ge(new Date()).and(a.Artist.ne(null)))
  .select('Title', 'Mood')
  .expand('Artist')
  .expand('Songs', (songs) => songs.select('Id').expand('Album').orderBy('Title', 'desc'))
  .orderBy('Artist/Name')
  .top(5)
  .count()
  .get(7);
is<string>()(album.Title);
is<'calm' | 'loud & "proud"' | null>()(album.Mood);
is<string | undefined>()(album.Artist?.Name);
is<Int64>()(album.Songs[0].Id);
is<number>()(album.Songs[0].Album.Price);
for await (const row of client.from('Figures')) is<Decimal | null>()(row.Amount);
is<number>()((await client.from('class').all())[0].Größe);
is<Albums['Tags']>()((await albums.page()).value[0].Tags);
client.from('Credits').get({ SongId: 1, Role: 'voice' });

// @ts-expect-error: not selected
is<number>()(album.Price);
// @ts-expect-error: not selected in the expansion
is<string>()(album.Songs[0].Title);
// @ts-expect-error: not expanded
void album.Genres;
// @ts-expect-error: may be null
void album.Artist.Name;
// @ts-expect-error: misspelt
client.from('Album');
// @ts-expect-error: misspelt
albums.select('title');
// @ts-expect-error: misspelt
albums.filter((a) => a.Prise.lt(25));
// @ts-expect-error: misspelt
albums.filter((a) => a.Songs.any((song) => song.Titel.eq('x')));
// @ts-expect-error: misspelt
albums.expand('Song');
// @ts-expect-error: misspelt
albums.expand('Songs', (songs) => songs.select('Titel'));
// @ts-expect-error: misspelt
albums.orderBy('Artist/Nam');
// @ts-expect-error: of another type
albums.filter((a) => a.Price.eq('cheap'));
// @ts-expect-error: no such label
albums.filter((a) => a.Mood.eq('sad'));
// @ts-expect-error: half of a key
client.from('Credits').get(1);

// Commands.
const queue = client.queue({ storage: localStorage, onError: (error) => is<LanewayError>()(error) });
const artist = queue.send('Artists.create', { values: { Name: 'The Kerbs' } });
queue.send('Albums.update', { key: { Id: 1 }, values: { ArtistId: artist.ref('Id'), Notes: { any: [1] } } });
queue.send('Pass', { gate: artist.ref('Name'), speed: 'slow' });
queue.send('plant a tree', { name: 'oak', branches: [{ name: 'bough', branches: [] }] });
queue.send('Refuse');
is<number>()((await artist).result.Id);
is<string>()(
  (await client.send('Genres.create', { values: { Name: 'x' } }, { signal: AbortSignal.abort() })).result.Id,
);

// @ts-expect-error: misspelt
queue.send('Pas', { gate: 'x' });
// @ts-expect-error: misspelt
queue.send('Pass', { gate: 'x', sped: 'slow' });
// @ts-expect-error: misspelt
client.send('Pass', { gate: 'x', sped: 'slow' });
// @ts-expect-error: misspelt
queue.send('plant a tree', { name: 'oak', branches: [{ nam: 'bough' }] });
// @ts-expect-error: misspelt
queue.send('Albums.update', { key: { Id: 1 }, values: { Titel: 'x' } });
// @ts-expect-error: misspelt
artist.ref('ID');
// @ts-expect-error: no payload
queue.send('Pass');
// @ts-expect-error: a required value is missing
queue.send('Albums.create', { values: { Price: 1 } });
// @ts-expect-error: read-only
queue.send('Albums.create', { values: { Title: 'x', Shout: 'X' } });
// @ts-expect-error: a view
queue.send('Titles.create', { values: { Title: 'x' } });

// Tracking.
const tracked = await client.track('Albums', await albums.expand('Songs').get(7), { queue });
tracked.entity.Title = tracked.entity.Title.trim();
tracked.entity.Songs.push({ Title: 'New', Album: tracked.entity });
is<'saved' | 'dirty' | 'saving' | 'failed'>()(tracked.autosave().state);
const draft: Draft<Schema, 'Albums'> = { Title: 'New' };
is<number | undefined>()((await client.track('Albums', draft)).entity.Id);
(await client.track('Albums', { Title: 'New', Songs: [] })).entity.Songs.push({ Title: 'x' });

// @ts-expect-error: misspelt
tracked.entity.Titel = 'x';
// @ts-expect-error: misspelt
tracked.entity.Songs.push({ Titel: 'x' });
// @ts-expect-error: misspelt
client.track('Albums', { Title: 'New', Prise: 1 });

// With no schema, and on other collections, every name is allowed.
const untyped = createClient({ url: 'http://localhost' });
const row = await untyped
  .from('Any')
  .filter((r) => r.A.B.eq(1))
  .select('A')
  .expand('B', (b) => b.top(1))
  .orderBy('C')
  .get(1);
untyped.queue().send('Any', { id: untyped.queue().send('Any.create', { any: 1 }).ref('Id') });
(await untyped.track('Any', row)).entity.Other.push(1);
void (
  await client
    .from('/admin/errors')
    .filter((error) => error.count.gt(1))
    .all()
)[0].message;
