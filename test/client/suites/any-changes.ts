import fc from 'fast-check';
import { connect } from '../shop.js';

const pick = (list, number) => list[number % list.length];
const take = (list, number) => list.splice(number % (list.length || 1), 1)[0];
const songsOf = (artist) => artist.Albums.flatMap((album) => album.Songs);
const newSong = (number) => ({ Title: `Song ${number}`, Credits: [{ Role: 'voice', Person: 'Ann' }] });
const newAlbum = (number) => ({ Title: `Album ${number}`, Songs: [newSong(number)], Genres: [] });

/** Each is given the graph, one of its albums and songs, a number, and what has been taken out so far. */
const CHANGES = {
  rename: ({ artist, number }) => (artist.Name = `Artist ${number}`),
  newMentor: ({ artist, number }) => (artist.Mentor = { Name: `Mentor ${number}` }),
  renameMentor: ({ artist, number }) => artist.Mentor && (artist.Mentor.Name = `Renamed ${number}`),
  ownMentor: ({ artist }) => (artist.Mentor = artist),
  noMentor: ({ artist }) => (artist.Mentor = null),
  addAlbum: ({ artist, number }) => artist.Albums.push({ ...newAlbum(number), Artist: artist }),
  removeAlbum: ({ artist, number, out }) =>
    artist.Albums.length > 1 && out.albums.push(take(artist.Albums, number)),
  restoreAlbum: ({ artist, out }) => artist.Albums.push(...out.albums.splice(-1)),
  editAlbum: ({ album, number }) =>
    Object.assign(album, { Price: number / 4, Tags: [`${number}`], Mood: 'calm' }),
  editJson: ({ album, number }) => ((album.Notes ??= {})[`note ${number % 3}`] = [number]),
  addSong: ({ album, number }) => album.Songs.push({ ...newSong(number), Album: album }),
  editSong: ({ song, number }) => song && (song.Seconds = number % 3 || null),
  removeSong: ({ album, number, out }) => album.Songs[0] && out.songs.push(take(album.Songs, number)),
  restoreSong: ({ album, out }) =>
    album.Songs.push(...out.songs.splice(-1).map((song) => (delete song.Album, song))),
  moveSong({ artist, album, number }) {
    const song = take(pick(artist.Albums, number >> 2).Songs, number);
    if (song) album.Songs.push(Object.assign(song, song.Album && { Album: album }));
  },
  copySongs: ({ album }) => (album.Songs = album.Songs.map((song) => ({ ...song }))),
  replaceCredit({ song, number }) {
    const Role = pick(['voice', "d'amore"], number);
    if (song)
      song.Credits = [...song.Credits.filter((one) => one.Role !== Role), { Role, Person: `P${number}` }];
  },
  removeCredit: ({ song, number }) => song && take(song.Credits, number),
  newGenre: ({ album, number }) => album.Genres.push({ Name: `Genre ${number}` }),
  shareGenre({ artist, album, number }) {
    const genre = pick(
      artist.Albums.flatMap(({ Genres }) => Genres),
      number,
    );
    if (genre && !album.Genres.includes(genre)) album.Genres.push(genre);
  },
  renameGenre: ({ album, number }) => album.Genres[0] && (album.Genres[0].Name = `Renamed ${number}`),
  removeGenre: ({ album, number }) => take(album.Genres, number),
};

/** The graph without its ways back, with each collection in one order. */
function plain(entity, depth = 0) {
  // A credit may have been replaced by an equal one, which has only what the test gave it.
  if (entity.Role) return { Role: entity.Role, Person: entity.Person };
  const members = Object.entries(entity).filter(([name]) => !/^(Album|Artist|@odata.context)$/.test(name));
  const order = (one) => String(one.Id ?? one.Role);
  return Object.fromEntries(
    members.flatMap(([name, value]: [string, never]) => {
      if (name === 'Mentor')
        return depth > 0 ? [] : [[name, value && { Id: value['Id'], Name: value['Name'] }]];
      if (!['Albums', 'Songs', 'Credits', 'Genres'].includes(name)) return [[name, value]];
      const list = [...value].map((one) => plain(one, depth + 1));
      return [[name, list.sort((one, other) => order(one).localeCompare(order(other)))]];
    }),
  );
}

test('after any sequence of changes and saves, the database equals the tracked object', async () => {
  const client = connect();
  const artists = client
    .from('Artists')
    .expand('Mentor')
    .expand('Albums', (albums) =>
      albums.expand('Genres').expand('Songs', (songs) => songs.expand('Credits')),
    );
  const step = fc.record({
    change: fc.constantFrom(...Object.keys(CHANGES)),
    numbers: fc.tuple(fc.nat(99), fc.nat(99), fc.nat(99)),
    then: fc.constantFrom('go on', 'go on', 'go on', 'save', 'save and wait'),
  });

  const property = fc.asyncProperty(
    fc.boolean(),
    fc.array(step, { maxLength: 25, size: 'max' }),
    async (isNew, steps) => {
      let artist = { Name: 'Any', Mentor: null, Albums: [newAlbum(1), newAlbum(2)] };
      if (!isNew)
        artist = (await artists.get(
          (await client.request('POST', '/api/Artists', { body: artist })).body.Id,
        )) as never;
      const tracked = await client.track('Artists', artist);
      const out = { albums: [], songs: [] };
      const saves = [];
      for (const {
        change,
        numbers: [first, second, number],
        then,
      } of steps) {
        CHANGES[change]({
          artist,
          album: pick(artist.Albums, first),
          song: pick(songsOf(artist), second),
          number,
          out,
        });
        if (then !== 'go on') saves.push(tracked.save().catch((error) => error));
        if (then === 'save and wait') await saves.at(-1);
      }
      await tracked.save();

      expect((await Promise.all(saves)).filter(Boolean)).toEqual([]);
      expect(plain(await artists.get(artist['Id']))).toEqual(plain(artist));
      expect(tracked.changes()).toBeUndefined();
    },
  );
  await fc.assert(property, {
    seed: Number(process.env.CLIENT_SEED ?? 8),
    numRuns: Number(process.env.CLIENT_RUNS ?? 25),
  });
});
