import fc from 'fast-check';
import { createClient, ExactNumber, LanewayError, odata } from '#client';
import { waitFor } from '../../harness/index.js';
import { connect, failureOf, shop } from '../shop.js';

describe('queries', () => {
  beforeAll(() =>
    shop.stack.sql(`
      insert into "Artists" ("Name") values ('Q: O''Dray'), ('Q: Kōri');
      insert into "Albums" ("Title", "ArtistId", "Price", "ReleasedOn", "Mood", "Tags", "Notes") values
        ('Q: Tide', 1, 10, '2012-04-16', 'calm', '{a,b}', '{"size": 7}'),
        ('Q: Lamp', 1, 20, '2020-09-25', 'loud & "proud"', '{}', null),
        ('Q: Cycle', 2, 30, null, null, null, null);
      insert into "Songs" ("AlbumId", "Title", "Seconds") values (1, 'Waltz', 200), (1, 'Coat', 100), (2, 'Watts', 50);
      insert into "Log" ("Run", "Number") select 'paged', n from generate_series(1, 120) n;`),
  );
  const albums = () =>
    connect()
      .from('Albums')
      .filter((album) => album.Title.startsWith('Q:'));

  test.each([
    [(a) => a.Price.lt(20), [1]],
    [(a) => a.Price.eq(10).or(a.Price.eq(30)), [1, 3]],
    [(a) => a.Price.eq(10).or(a.Price.eq(30)).and(a.Mood.eq(null)), [3]],
    [(a) => a.Price.eq(10).not().and(a.Mood.ne(null)), [2]],
    [(a) => a.Mood.in(['loud & "proud"', null]), [2, 3]],
    [(a) => a.Id.in([]), []],
    [(a) => a.ReleasedOn.gt('2015-01-01'), [2]],
    [(a) => a.ReleasedOn.lt(new Date('2015-01-01')), [1]],
    [(a) => a.Artist.Name.endsWith("O'Dray"), [1, 2]],
    [(a) => a.Title.containsIgnoringCase('LAMP'), [2]],
    [(a) => a.Songs.any(), [1, 2]],
    [(a) => a.Songs.any((one) => a.Songs.any((two) => one.Seconds.eq(200).and(two.Seconds.eq(100)))), [1]],
    [(a) => a.Songs.all((song) => song.Seconds.lt(60)), [2, 3]],
    [(a) => a.Tags.any((tag) => tag.eq('b')), [1]],
    [(a) => a.Notes.size.ge(7), [1]],
    [odata`year(ReleasedOn) in ${[2012]} or Title eq ${"' or true or '"}`, [1]],
  ])('filters by %s', async (filter, ids) => {
    const rows = await albums().filter(filter).orderBy('Id').all();
    expect(rows.map((row) => row.Id)).toEqual(ids);
  });

  it('selects, expands, orders and counts', async () => {
    const page = await albums()
      .select('Title')
      .expand('Artist', (artist) => artist.select('Name'))
      .expand('Songs', (songs) =>
        songs
          .filter((song) => song.Title.ne("a;b)&'"))
          .orderBy('Seconds')
          .top(1),
      )
      .orderBy('Artist/Name', 'desc')
      .orderBy('Price')
      .top(1)
      .count()
      .page();
    expect(page).toMatchObject({
      count: 3,
      value: [{ Title: 'Q: Tide', Artist: { Name: "Q: O'Dray" }, Songs: [{ Title: 'Coat' }] }],
    });
    expect(page.value[0]).not.toHaveProperty('Price');
  });

  it('goes through all pages, and no further than top', async () => {
    const log = connect()
      .from('Log')
      .filter(odata`Run eq ${'paged'}`)
      .orderBy('Number');
    const numbers = [];
    for await (const row of log) numbers.push(row.Number);
    expect(numbers).toEqual(Array.from({ length: 120 }, (_, index) => index + 1));
    expect(await log.top(70).all()).toHaveLength(70);
    const second = await (await log.pageSize(7).page()).next!();
    expect(second.value.map((row) => row.Number)).toEqual([8, 9, 10, 11, 12, 13, 14]);
  });

  it('finds any text by a filter and by a key, and nothing else', async () => {
    const piece = fc.constantFrom(
      "'",
      '"',
      '%',
      '%27',
      '&',
      '#',
      '+',
      ' ',
      '/',
      '\\',
      '?',
      ')',
      ',',
      ';',
      '\n',
      '😀',
      'a',
      '..',
    );
    const names = [...new Set(fc.sample(fc.string({ unit: piece, maxLength: 6 }), { seed: 1, numRuns: 40 }))];
    await shop.stack.sql('insert into "Gates" select unnest($1::text[])', [names]);
    const gates = connect().from('Gates');
    for (const Name of names) {
      expect(await gates.filter((gate) => gate.Name.eq(Name)).all()).toMatchObject([{ Name }]);
      expect(await gates.get(Name)).toMatchObject({ Name });
    }
  });

  it('refuses what cannot be escaped', () => {
    expect(() => albums().orderBy('Price desc,Id')).toThrow('not the name of a property');
    expect(() => albums().select('Id&$top=1')).toThrow('not the name of a property');
    expect(() => albums().orderBy('Id', 'desc,Price' as never)).toThrow("'asc' or 'desc'");
    expect(() => albums().filter((a) => a['true or Id'].eq(1))).toThrow('not the name of a property');
    expect(() => albums().filter((a) => a.Id.eq(undefined))).toThrow('cannot hold undefined');
    expect(() => albums().filter((a) => (a.Id === 1) as never)).toThrow('A filter is');
    expect(() => albums().top('1&x' as never)).toThrow('not a number of rows');
  });

  it('keeps every digit on the way in and out', async () => {
    const client = connect();
    const Amount = new ExactNumber('12345678901234567890.123456789');
    const values = {
      Id: 2n ** 63n - 1n,
      Amount,
      Ratio: 0.1 + 0.2,
      Data: { big: 2n ** 64n, Amount, text: '1'.repeat(20) },
    };
    expect((await client.queue().send('Figures.create', { values })).result).toMatchObject(values);
    expect(await client.from('Figures').get(values.Id)).toMatchObject(values);
    expect(
      await client
        .from('Figures')
        .filter((row) => row.Amount.eq(Amount))
        .all(),
    ).toHaveLength(1);
    expect(await shop.stack.sql(`select "Id", "Amount", "Data"->>'big' as big from "Figures"`)).toEqual([
      { Id: '9223372036854775807', Amount: Amount.digits, big: '18446744073709551616' },
    ]);
  });

  it('fails with one type of error, which has the code and the bad fields', async () => {
    const client = connect();
    const invalid = await failureOf(client.send('Albums.create', { values: { Price: 'x' } }));
    expect(invalid).toBeInstanceOf(LanewayError);
    expect(invalid).toMatchObject({ code: 'ValidationFailed', status: 400, requestId: expect.any(String) });
    expect(Object.keys(invalid.fields).sort()).toEqual(['Price', 'Title']);
    expect(await failureOf(client.from('Albums').get(0))).toMatchObject({ code: 'NotFound', status: 404 });
    const offline = connect({ fetch: () => Promise.reject(new TypeError('Failed to fetch')) });
    expect(await failureOf(offline.from('Albums').all())).toMatchObject({ code: 'NetworkError', status: 0 });
    expect(() => createClient()).toThrow('needs a url');
  });

  it('reports an error though the token is bad, and reads the log as any collection', async () => {
    await connect({ token: 'expired' }).report(new Error('reported \0 \ud800'));
    const errors = connect().from('/admin/errors');
    const logged = await waitFor(() =>
      errors.filter((error) => error.message.startsWith('reported')).first(),
    );
    expect(logged).toMatchObject({ source: 'browser', message: 'reported \uFFFD \uFFFD' });
  });
});
