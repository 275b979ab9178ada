import { Database } from '#database';
import { entityJsonSql, metadataJson, metadataXml, readOperatorModel } from '#model';
import { atEndOfFile } from '../harness/clean-up.js';
import { createDatabase } from '../harness/index.js';
import { modelOf } from './served.js';

const SCHEMA = `
  create table "Artists" ("ArtistID" integer primary key, code text unique, "MentorID" integer references "Artists");
  create table albums (id integer primary key, artist_id integer not null references "Artists" on delete cascade,
    margin numeric, label text references "Artists" (code));
  create table covers (id integer primary key references albums, image bytea);
  create table genres (id integer primary key);
  create table album_genres (album_id integer references albums, genre_id integer references genres,
    primary key (album_id, genre_id));
  create table ratings (album_id integer references albums, genre_id integer references genres, stars integer,
    primary key (album_id, genre_id));
  create table remarks (id integer primary key, a integer, g integer, foreign key (a, g) references ratings);
  create table airports (id integer primary key);
  create table flights (id integer primary key, origin_id integer references airports, goal_id integer references airports);
  create table people (id integer primary key);
  create table follows (fan_id integer references people, idol_id integer references people);

  create table events (id integer, day date, genre_id integer references genres, primary key (id, day)) partition by range (day);
  create table events_2024 partition of events for values from ('2024-01-01') to ('2025-01-01');
  create table tickets (id integer primary key, event integer, day date, foreign key (event, day) references events);
  create view cheap as select id, margin from albums;
  create materialized view totals as select 1 as total;
  create materialized view unfilled as select 1 as total with no data;
  create table lines (line text, relation regclass);
  create table codes (maybe text unique, code text not null unique);
  create table nothing ();

  create table "Order Details" ("Unit ""Price""" numeric, "2nd" text, "a b" text, a_b text, "__proto__" text, "名前" text primary key);
  create table "Order_Details" (id integer primary key);
  create table "заказы" (id integer primary key);
  create schema sales;
  create table sales.albums (id integer primary key, genre_id integer references genres);

  create table migrations (id serial primary key, "timestamp" bigint, name varchar);
  create table sales.migrations (id integer primary key, species text);
  create extension citext; create table of_extension (id integer); alter extension citext add table of_extension;
  create schema laneway;
  create table laneway.commands (id integer primary key, state text);
  create view laneway.admin_poison as select * from laneway.commands;
  insert into "Order Details" values (1, 'b', 'c', 'd', 'e', 'f');`;

let db, model;
const names = (map) => [...map.keys()].sort();
const navigation = (set, name) => model.sets.get(set).navigations.get(name);

beforeAll(async () => {
  db = await createDatabase(SCHEMA);
  model = await modelOf(db, { schemas: ['public', 'sales'] });
});

describe('sets', () => {
  it("are the user's tables and views, and no partition or bookkeeping", () => {
    expect(names(model.sets).join(' ')).toBe(
      'Artists Order_Details airports album_genres albums cheap codes covers events flights follows genres lines ' +
        'migrations people public_Order_Details ratings remarks sales_albums tickets totals заказы',
    );
    expect(model.sets.get('migrations').sqlName).toBe('"sales"."migrations"');
  });

  it('leave a name with whoever needs no change for it, or comes first', async () => {
    expect(model.sets.get('Order_Details').sqlName).toBe('"public"."Order_Details"');
    expect(model.sets.get('albums').sqlName).toBe('"public"."albums"');
    const odd = model.sets.get('public_Order_Details');
    const [{ row }] = await db.sql(`select ${entityJsonSql(odd, 't')} as row from ${odd.sqlName} t`);
    expect(row).toEqual({ Unit__Price_: 1, _2nd: 'b', a_b_2: 'c', a_b: 'd', __proto___2: 'e', 名前: 'f' });
  });

  it('are read-only where they are views or have no key', () => {
    expect(model.sets.get('cheap')).toMatchObject({ kind: 'view', key: [], readOnly: true });
    expect(model.sets.get('lines')).toMatchObject({ kind: 'table', key: [], readOnly: true });
    expect(model.sets.get('codes')).toMatchObject({ key: [{ name: 'code' }], readOnly: false });
  });

  it('are skipped with a warning where they cannot be served, as columns are', () => {
    expect(model.warnings).toEqual(
      expect.arrayContaining([
        'public.lines.relation is skipped: its type has no faithful text.',
        'public.nothing is skipped: it has no columns.',
        'public.unfilled is skipped: it has not been populated.',
      ]),
    );
  });

  it('hold only what the database role may read', async () => {
    const role = `reader_${process.pid}_${Date.now()}`;
    await db.sql(
      `create role ${role}; grant select on genres, sales.albums to ${role}; grant select (id) on albums to ${role}`,
    );
    const url = new URL(db.url);
    url.searchParams.set('options', `-c role=${role}`);
    const database = new Database({ url: url.href, name: 'test', size: 1 });
    atEndOfFile(() => database.close());

    const narrow = await modelOf({ database }, { schemas: ['public', 'sales'] });
    expect(names(narrow.sets)).toEqual(['albums', 'genres']);
    expect(names(narrow.sets.get('albums').properties)).toEqual(['id']);
    expect(narrow.warnings).toContain('public.albums.margin is skipped: the database role may not read it.');
  });

  it("include the operator's views only in the operator's model", async () => {
    const { sets } = await readOperatorModel(db.database);
    expect([...sets.values()]).toMatchObject([{ name: 'poison', readOnly: true, key: [{ name: 'id' }] }]);
  });
});

describe('navigations', () => {
  it.each([
    ['Artists', 'Artists Mentor albums_with_artist_id albums_with_label'],
    ['albums', 'Artists_by_label album_genres artist covers genres ratings'],
    ['genres', 'album_genres albums events ratings sales_albums'],
    ['covers', 'albums'],
    ['remarks', 'ratings'],
    ['airports', 'flights_with_goal_id flights_with_origin_id'],
    ['flights', 'goal origin'],
    ['people', 'follows_with_fan_id follows_with_idol_id people_via_fan_id people_via_idol_id'],
    ['tickets', 'events'],
  ])('of %s are %s', (set, expected) => {
    expect(names(model.sets.get(set).navigations).join(' ')).toBe(expected);
  });

  it('know their cardinality and their columns', () => {
    expect(navigation('albums', 'artist')).toMatchObject({ isCollection: false, nullable: false });
    expect(navigation('albums', 'covers')).toMatchObject({ isCollection: false, nullable: true });
    expect(navigation('albums', 'Artists_by_label').join.pairs).toMatchObject([
      { from: { name: 'label' }, to: { name: 'code' } },
    ]);
    expect(navigation('people', 'people_via_idol_id').join).toMatchObject({
      near: [{ from: { name: 'id' }, to: { name: 'fan_id' } }],
      far: [{ from: { name: 'idol_id' }, to: { name: 'id' } }],
    });
  });

  it('each have a partner that leads back', () => {
    for (const set of model.sets.values()) {
      for (const { name, target, partner } of set.navigations.values()) {
        const back = target.navigations.get(partner);
        expect([back.target.name, back.partner]).toEqual([set.name, name]);
      }
    }
  });
});

describe('the options in sets', () => {
  it('rename sets, columns and navigations, and give a view its key', async () => {
    const { sets } = await modelOf(db, {
      sets: {
        Records: { table: 'albums', rename: { margin: 'Profit', artist: 'By' }, readOnly: ['Profit'] },
        cheap: { key: ['id'] },
        genres: { readOnly: true },
      },
    });
    expect(sets.has('albums')).toBe(false);
    expect(sets.get('Records').properties.get('Profit')).toMatchObject({
      sqlName: '"margin"',
      readOnly: true,
    });
    expect(sets.get('Artists').navigations.get('Records_with_artist_id').partner).toBe('By');
    expect(sets.get('cheap').key).toMatchObject([{ name: 'id', nullable: false }]);
    expect(sets.get('genres').readOnly).toBe(true);
  });

  it('hide columns and sets, with every navigation over them', async () => {
    const hidden = await modelOf(db, {
      sets: {
        albums: { hide: ['artist_id', 'covers'] },
        genres: { hide: true },
        album_genres: { hide: true },
        events: { hide: true },
        ratings: { hide: true },
      },
    });
    const albums = hidden.sets.get('albums');
    expect(names(albums.navigations)).toEqual(['Artists_by_label']);
    expect(names(albums.hiddenProperties)).toEqual(['artist_id']);
    expect(albums.hiddenNavigations.get('genres').target.name).toBe('genres');
    expect(hidden.sets.get('covers').navigations.get('albums').partner).toBeUndefined();
    expect(metadataXml(hidden) + metadataJson(hidden)).not.toMatch(/artist_id|genre/);
  });

  it.each([
    [
      { sets: { album: { hide: true } } },
      "sets.album: no table or view is served as 'album'. Did you mean 'albums'?",
    ],
    [
      { sets: { albums: { hide: ['id2', 'Margin'] } } },
      "sets.albums.hide[1]: albums has no column or navigation 'Margin'. Did you mean 'margin'?",
    ],
    [
      { sets: { albums: { readOnly: ['artist'] } } },
      "sets.albums.readOnly[0]: albums has no column 'artist'.",
    ],
    [{ sets: { cheap: { key: ['ID'] } } }, "sets.cheap.key[0]: cheap has no column 'ID'. Did you mean 'id'?"],
    [{ sets: { cheap: { key: ['id', 'id'] } } }, 'sets.cheap.key: it names a column twice.'],
    [
      { sets: { albums: { rename: { margn: 'x' } } } },
      "sets.albums.rename.margn: albums has no column or navigation 'margn'. Did you mean 'margin'?",
    ],
    [
      { sets: { albums: { rename: { margin: 'artist' } } } },
      "sets.albums.rename.margin: albums already has a 'artist'.",
    ],
    [{ sets: { albums: { rename: { margin: 'a b' } } } }, 'sets.albums.rename.margin: a name takes letters'],
    [{ sets: { albums: { hide: ['id'] } } }, "sets.albums.hide: 'id' is part of the key."],
    [
      { sets: { A: { table: 'albms' } } },
      "sets.A.table: there is no table or view 'albms'. Did you mean 'albums'?",
    ],
    [
      { sets: { A: { table: 'albums' }, B: { table: 'public.albums' } } },
      "sets.B.table: 'public.albums' is already served as 'A'.",
    ],
    [
      { sets: { A: { table: 'albums' }, albums: { hide: ['margin'] } } },
      'sets.albums: no table or view is served',
    ],
    [
      { schemas: ['public', 'sales'], sets: { A: { table: 'albums' } } },
      'could be public.albums or sales.albums',
    ],
    [{ schemas: ['public', 'laneway'] }, "schemas[1]: 'laneway' is never served."],
    [{ schemas: ['pg_catalog'] }, "schemas[0]: 'pg_catalog' is never served."],
  ])('stop the start at %j', async (config, message) => {
    await expect(modelOf(db, config)).rejects.toThrow(message);
  });
});

it("offers full-text search only where it cannot find a hidden column's words", async () => {
  const posts = await createDatabase(`create table posts (id integer primary key, body text,
    words tsvector generated always as (to_tsvector('german', body)) stored)`);
  const hiding = async (hide) => (await modelOf(posts, { sets: { posts: { hide } } })).sets.get('posts');
  expect((await hiding(['words'])).fullText).toEqual({ sqlName: '"words"', configuration: 'german' });
  expect((await hiding(['body'])).fullText).toBeUndefined();
});

it('knows which columns lead an index', () => {
  const columns = [...model.sets.get('ratings').properties.values()];
  expect(columns.filter((column) => column.isIndexed)).toMatchObject([{ name: 'album_id' }]);
});

it('knows where one statement may write several rows', async () => {
  const { sets } = await modelOf(
    await createDatabase(`
      create function noop() returns trigger language plpgsql as 'begin return new; end';
      create table plain (id serial primary key, n integer check (n > 0), at timestamptz default now());
      create table child (id integer primary key, plain_id integer references plain on delete cascade);
      create table guarded (id integer primary key);
      create table cascading (id integer primary key);
      create table triggered (id integer primary key references guarded, c integer references cascading on delete cascade);
      create trigger noop before update on triggered for each row execute function noop();
      create table ruled (id integer primary key);
      create rule ignore as on delete to ruled do instead nothing;
      create table deferred (id integer primary key, n integer unique deferrable);
      create table deferred_to (id integer primary key);
      create table deferred_from (id integer primary key references deferred_to deferrable);
      create table tree (id integer primary key, parent integer references tree);
      create table hen (id integer primary key, egg_id integer);
      create table egg (id integer primary key, hen_id integer references hen);
      alter table hen add foreign key (egg_id) references egg;
      create table parted (id integer primary key) partition by hash (id);
      create table part partition of parted for values with (modulus 1, remainder 0);
      create trigger noop before update on part for each row execute function noop();
      create table counted (id integer primary key);
      create function how_many() returns bigint stable language sql as 'select count(*) from counted';
      alter table counted add check (how_many() < 5);
      create table policed (id integer primary key);
      create policy few on policed using (how_many() < 5);
      create view seen as select * from plain;`),
  );
  const independent = [...sets.values()].filter((set) => set.independentRows).map((set) => set.name);
  expect(independent).toEqual(['child', 'guarded', 'plain']);
});
