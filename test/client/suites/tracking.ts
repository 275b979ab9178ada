import { connect, connectByLine, failureOf, shop } from '../shop.js';

const read = (Id) => connect().from('Albums').expand('Songs').expand('Artist').expand('Genres').get(Id);
const titles = (album) => album.Songs.map((song) => song.Title);

async function trackedAlbum() {
  const { client, line } = connectByLine();
  const Songs = [{ Title: 'One' }, { Title: 'Two' }, { Title: 'Three' }];
  const { body } = await connect().request('POST', '/odata/v4/Albums', {
    body: { Title: 'Tide', Songs, Artist: { Name: 'Ferries' }, Genres: [{ Name: 'Folk' }] },
  });
  const tracked = await client.track('Albums', await read(body.Id));
  return { client, line, tracked, album: tracked.entity };
}

describe('change tracking', () => {
  it('sends only what changed, as one PATCH, and takes the keys and ETags back', async () => {
    const { line, tracked, album } = await trackedAlbum();
    const [one, two] = album.Songs;
    const etags = [one['@odata.etag'], two['@odata.etag']];
    album.Title = 'Low tide';
    two.Seconds = 90;
    album.Songs.shift();
    album.Songs.push({ Title: 'Four', Album: album });
    expect(tracked.changes()).toEqual({
      Title: 'Low tide',
      'Songs@delta': [
        { '@removed': { reason: 'deleted' }, Id: one.Id, '@odata.etag': etags[0] },
        { Id: two.Id, '@odata.etag': etags[1], Seconds: 90 },
        { Title: 'Four' },
      ],
    });
    await tracked.save();

    expect(line.writes).toMatchObject([{ method: 'PATCH', url: expect.stringMatching(/Albums\(\d+\)$/) }]);
    expect(tracked.isDirty).toBe(false);
    delete album.Songs[2].Album;
    expect(album).toEqual(await read(album.Id));
    expect(album.Shout).toBe('LOW TIDE');
  });

  it('makes no request where nothing has changed', async () => {
    const { line, tracked, album } = await trackedAlbum();
    album.Notes = { b: 1, a: [2] };
    await tracked.save();
    Object.assign(album, { Title: 'Tide', Notes: { a: [2], b: 1 }, Artist: { ...album.Artist } });
    album.Songs = album.Songs.map((song) => ({ ...song, Album: album })).reverse();
    await tracked.save();
    expect(line.writes).toHaveLength(1);
  });

  it('keeps what is changed while a save is under way for the next', async () => {
    const { tracked, album } = await trackedAlbum();
    album.Title = 'First';
    album.Songs.push({ Title: 'Four' });
    const saving = tracked.save();
    album.Title = 'Second';
    album.Songs[3].Title = 'Five';
    await saving;
    expect([album.Title, album.SongCount, (await read(album.Id)).Title]).toEqual(['Second', 4, 'First']);
    expect(tracked.changes()).toMatchObject({ Title: 'Second', 'Songs@delta': [{ Title: 'Five' }] });
    await tracked.save();
    expect(album).toEqual(await read(album.Id));
  });

  it('gives the new key of a child that was put back to the copy that has taken its place', async () => {
    const { tracked, album } = await trackedAlbum();
    const song = album.Songs.pop();
    await tracked.save();
    album.Songs.push(song);
    const saving = tracked.save();
    album.Songs = album.Songs.map((one) => ({ ...one }));
    await saving;
    expect([tracked.isDirty, album]).toEqual([false, await read(album.Id)]);
  });

  it('saves nothing of a refused change, keeps it, and names the fields as the object has them', async () => {
    const { tracked, album } = await trackedAlbum();
    album.Title = 'Kept';
    album.Songs[2].Title = 'x'.repeat(41);
    const first = tracked.save();
    album.Price = 5;
    const [error, behind] = await Promise.all([failureOf(first), failureOf(tracked.save())]);
    expect(error.fields).toEqual({ 'Songs/2/Title': expect.stringMatching(/^Title /) });
    expect(behind).toBe(error);
    expect(await read(album.Id)).toMatchObject({ Title: 'Tide', Price: 0 });

    album.Songs[2].Title = 'Short';
    await tracked.save();
    expect(await read(album.Id)).toMatchObject({
      Title: 'Kept',
      Price: 5,
      Songs: [{}, {}, { Title: 'Short' }],
    });
  });

  test.each([
    ['mine', { Title: 'Mine', Price: 7 }, ['My one', 'Three', 'Their four', 'My five']],
    ['theirs', { Title: 'Theirs', Price: 7 }, ['One', 'Three', 'Their four']],
  ] as const)('gives both versions in a conflict, and can keep %s', async (keep, values, songs) => {
    const { client, tracked, album } = await trackedAlbum();
    const other = await client.track('Albums', await read(album.Id));
    Object.assign(other.entity, { Title: 'Theirs', Price: 7 });
    other.entity.Songs.splice(1, 1);
    other.entity.Songs.push({ Title: 'Their four' });
    await other.save();

    album.Title = 'Mine';
    album.Songs[0] = { ...album.Songs[0], Title: 'My one' };
    album.Songs.push({ Title: 'My five' });
    const error = await failureOf(tracked.save());
    expect(error).toMatchObject({ code: 'PreconditionFailed', status: 412 });
    expect(error.conflict).toEqual({ mine: album, theirs: other.entity });
    expect(album.Title).toBe('Mine');

    tracked.resolve(keep);
    await tracked.save();
    const saved = await read(album.Id);
    expect(saved).toMatchObject(values);
    expect([titles(saved), titles(album).sort()]).toEqual([songs, [...songs].sort()]);
  });

  test.each([
    ['a child has changed', `update "Songs" set "Seconds" = 1 where "AlbumId" = $1`, expect.any(Object)],
    ['the row is gone', `delete from "Albums" where "Id" = $1`, null],
  ])('finds a conflict where %s', async (_name, statement, theirs) => {
    const { tracked, album } = await trackedAlbum();
    await shop.stack.sql(statement, [album.Id]);
    album.Songs[0].Seconds = 2;
    expect((await failureOf(tracked.save())).conflict).toEqual({ mine: album, theirs });
  });

  it('serves the library to anyone, and the model only to a caller', async () => {
    const paths = ['/client.js', '/client/index.js', '/client/model'];
    const answers = await Promise.all(paths.map((path) => shop.stack.http.get(path)));
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 401]);
  });

  it('creates a new entity with what is new in it, and only links to what is not', async () => {
    const { client, album: first } = await trackedAlbum();
    const album = {
      Title: 'New',
      Artist: first.Artist,
      Genres: [first.Genres[0]],
      Songs: [{ Title: 'One' }],
    };
    await (await client.track('Albums', album)).save();
    expect(await read(album['Id'])).toMatchObject(album);
    expect(album['ArtistId']).toBe(first.ArtistId);
  });

  it('saves new entities that refer to each other', async () => {
    const client = connect();
    const [ann, bob] = [{ Name: 'Ann' }, { Name: 'Bob' }] as Record<string, unknown>[];
    [ann.Mentor, bob.Mentor] = [bob, ann];
    const tracked = await client.track('Artists', ann);
    await tracked.save();
    const saved = await client.from('Artists').expand('Mentor').get(ann.Id);
    expect(saved).toMatchObject({ Name: 'Ann', Mentor: { Id: bob.Id, Name: 'Bob', MentorId: ann.Id } });
    expect(tracked.isDirty).toBe(false);
  });

  it('refuses to track what was read without its key, and leaves alone what was not selected', async () => {
    const { client, album } = await trackedAlbum();
    const query = (...names) =>
      client
        .from('Albums')
        .select('Id')
        .expand('Songs', (songs) => songs.select(...names));
    const keyless = client.track('Albums', await query('Title').get(album.Id));
    expect(await failureOf(keyless)).toMatchObject({ message: 'Select the key of Songs to track it.' });

    const tracked = await client.track('Albums', await query('Id', 'Title').get(album.Id));
    tracked.entity.Songs[0].Title = 'First';
    await tracked.save();
    expect(tracked.entity).toEqual(await query('Id', 'Title').get(album.Id));
    expect(titles(tracked.entity)).toEqual(['First', 'Two', 'Three']);
  });

  it('removes a link once that both of its ends have lost', async () => {
    const {
      client,
      album: { Id },
    } = await trackedAlbum();
    const album = await read(Id);
    const [genre] = album.Genres;
    const other = { Title: 'Other', Genres: [genre] };
    album.Artist.Albums = [other];
    genre.Albums = [album, other];
    const tracked = await client.track('Albums', album);
    await tracked.save();
    album.Genres.pop();
    genre.Albums.shift();
    await tracked.save();
    const { Albums } = await client.from('Genres').expand('Albums').get(genre.Id);
    expect(Albums).toMatchObject([{ Title: 'Other' }]);
  });

  test.each([
    ['a changed key', (album) => (album.Songs[0].Id = 1), 'cannot be changed'],
    ['a copy with the same key', (album) => album.Songs.push({ ...album.Songs[0] }), 'has an entity twice'],
    ['a move out of the graph', (album) => (album.Songs.pop().AlbumId = 1), 'its new parent'],
    [
      'a child with another parent',
      (album) => (album.Songs[0].Album = { Id: 1 }),
      "is not the entity's parent",
    ],
    [
      'an edit of what it no longer refers to',
      (album) => (album.ArtistId = album.Artist.Name = 1),
      'no longer',
    ],
    ['a collection that is none', (album) => (album.Songs = null), 'must be an array'],
    ['a cycle outside the model', (album) => (album.Songs[0].parent = album), 'circular'],
  ])('refuses %s rather than guess', async (_name, change, message) => {
    const { line, tracked, album } = await trackedAlbum();
    change(album);
    expect(await failureOf(tracked.save())).toMatchObject({
      code: 'InvalidValue',
      message: expect.stringContaining(message),
    });
    expect(line.writes).toEqual([]);
  });
});
