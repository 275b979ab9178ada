import { create } from 'xmlbuilder2';
import { type Engine, openEngine, ROOT } from '../queries/engine.js';

const GUID = '01234567-89ab-cdef-0123-456789abcdef';
const SCHEMA = `
  create table "Bands" ("Id" serial primary key, "Name" text not null, "Secret" text, "LeaderId" int references "Bands");
  create table "Albums" ("Id" int primary key, "BandId" int not null references "Bands" on delete cascade,
    "Title" text, "Price" numeric(6, 2));
  create table "Genres" ("Code" text primary key);
  create table "AlbumGenres" ("AlbumId" int references "Albums", "GenreCode" text references "Genres",
    primary key ("AlbumId", "GenreCode"));
  create table "Samples" ("Big" int8, "Day" date, "At" timestamptz, "Clock" time, "Uid" uuid, "Bytes" bytea,
    "Exact" numeric, "Span" interval, "Ratio" float8, "Tags" text[], "Loose" jsonb, "Flag" boolean,
    primary key ("Big", "Day", "At", "Clock", "Uid", "Bytes", "Exact", "Span", "Ratio", "Flag"));
  create table "Notes" ("Text" text);
  insert into "Bands" ("Name", "Secret") values ('Abba', 'x'), (' <R&B> "é" ', 'y');
  insert into "Albums" select n, case when n < 6 then 1 else 2 end, 'No. ' || n, n * 1.5 from generate_series(1, 6) n;
  insert into "Genres" values ('a/b''c %'), ('pop');
  insert into "AlbumGenres" values (1, 'a/b''c %'), (1, 'pop');
  insert into "Samples" values (9007199254740993, '1969-12-31', '2002-01-31 09:30:00.123456Z', '13:20', '${GUID}',
    decode('fbff', 'hex'), 1.50, '1 day', 0.25, '{a,b}', '{"n": 12345678901234567890}', true);
  insert into "Notes" values ('a' || chr(1) || chr(13))`;

const fan = { sub: 'fan', roles: ['fan'], claims: {} };
let world: Engine;

beforeAll(async () => {
  world = await openEngine(SCHEMA, {
    limits: { pageSize: 3, expandDepth: 3 },
    sets: {
      Bands: { hide: ['Secret'], access: { fan: { actions: ['read'] } } },
      Albums: { access: { fan: { actions: ['read'], rows: 'Price lt 4' } } },
    },
  });
});

const get = (url, accept = 'application/json', caller?) =>
  world.get(url, { dialect: 'v2', headers: { accept }, caller });
const d = async (url, caller?) =>
  (await world.body(url, { dialect: 'v2', headers: { accept: 'application/json' }, caller })).d;
const xml = async (url, accept = '*/*') => create((await get(url, accept)).text).end({ format: 'object' });

async function follow(page) {
  return page.__next ? [...page.results, ...(await follow(await d(page.__next)))] : page.results;
}
const ids = async (url, caller?) => (await follow(await d(url, caller))).map(({ Id }) => Id);

describe('verbose JSON', () => {
  it('gives an entity its metadata, and defers its navigations', async () => {
    const { headers, body } = await get('Albums(1)');
    const uri = `${ROOT}Albums(1)`;
    expect(body.d).toEqual({
      __metadata: { id: uri, uri, type: 'Laneway.Albums', etag: headers.etag },
      Id: 1,
      BandId: 1,
      Title: 'No. 1',
      Price: '1.50',
      AlbumGenres: { __deferred: { uri: `${uri}/AlbumGenres` } },
      Band: { __deferred: { uri: `${uri}/Band` } },
      Genres: { __deferred: { uri: `${uri}/Genres` } },
    });
    const unchanged = { 'if-none-match': headers.etag };
    expect((await world.get('Albums(1)', { dialect: 'v2', headers: unchanged })).status).toBe(304);
  });

  it('spells every type as v2 does, and keeps every digit', async () => {
    const { text, body } = await get('Samples');
    expect(text).toContain('"\\/Date(-86400000)\\/"');
    expect(body.d.results[0]).toMatchObject({
      Big: '9007199254740993',
      At: '/Date(1012469400123)/',
      Clock: 'PT13H20M00S',
      Bytes: '+/8=',
      Exact: '1.50',
      Span: 'P1D',
      Ratio: 0.25,
      Tags: '["a","b"]',
      Loose: '{"n":12345678901234567890}',
      Flag: true,
    });
  });

  it.each(['Samples', 'Genres'])('gives URLs that lead back, whatever the key of %s', async (set) => {
    const [first] = (await d(set)).results;
    expect(await d(first.__metadata.uri)).toEqual(first);
  });

  it('counts before paging, and pages to the end with every option kept', async () => {
    const url = 'Albums?$inlinecount=allpages&$orderby=Price desc&$skip=1&$top=4&$select=Id&top=1';
    const page = await d(url);
    expect(page.__count).toBe('6');
    expect((await d(page.__next)).__count).toBe('6');
    expect(await ids(url)).toEqual([5, 4, 3, 2]);
  });

  it('expands and selects by paths, and goes on with a long nested collection', async () => {
    const band = await d('Bands(1)?$expand=Albums/Genres,Leader&$select=Albums/Title,Albums/Genres,Leader');
    expect(Object.keys(band).sort()).toEqual(['Albums', 'Leader', '__metadata']);
    expect(band.Leader).toBeNull();
    const albums = await follow(band.Albums);
    expect(albums.map(Object.keys)).toEqual(Array(5).fill(['__metadata', 'Title', 'Genres']));
    expect(albums.map(({ Genres }) => Genres.results.length)).toEqual([2, 0, 0, 0, 0]);
  });

  it('serves links, properties, raw values, counts and the list of sets', async () => {
    expect(await d('Albums(6)/$links/Band')).toEqual({ uri: `${ROOT}Bands(2)` });
    expect(await follow(await d('Bands(1)/$links/Albums?$skip=1'))).toEqual(
      [2, 3, 4, 5].map((id) => ({ uri: `${ROOT}Albums(${id})` })),
    );
    expect(await d('Bands(1)/LeaderId')).toEqual({ LeaderId: null });
    expect((await get('Albums(1)/Band/Name/$value')).text).toBe('Abba');
    const sample = (await d('Samples')).results[0].__metadata.uri;
    expect((await get(`${sample}/Bytes/$value`)).bytes).toEqual(Buffer.from('fbff', 'hex'));
    expect((await get('Bands(1)/$links/Albums/$count')).text).toBe('5');
    expect((await get('Albums/$count?$skip=4&$top=3')).text).toBe('2');
    expect((await d('')).EntitySets).toEqual(expect.arrayContaining(['Albums', 'Bands']));
  });
});

describe.each(['v2', 'api'] as const)('the older literals and functions in %s', (dialect) => {
  it.each([
    "At gt datetime'2002-01-31T09:30' and At lt datetime'2002-01-31T09:30:01Z'",
    "At eq datetimeoffset'2002-01-31T11:30:00.123456%2B02:00'",
    "datetime'1969-12-31T00:00:00' eq Day",
    `Uid eq guid'${GUID}'`,
    "Clock eq time'PT13H20M'",
    "Bytes eq X'FBFF' and Bytes eq binary'fbff'",
    'Big eq 9007199254740993L and Exact eq 1.5M and Ratio eq 0.25d and Ratio mul 2 eq 0.5f',
    "substringof('b', 'abc') eq true and substringof('abc', 'b') eq false",
    "replace('a-b-c', '-', '') eq 'abc'",
  ])('reads %s', async (filter) => {
    const count = async (condition) =>
      (await world.get(`Samples/$count?$filter=${condition}`, { dialect })).text;
    expect([await count(filter), await count(`not (${filter})`)]).toEqual(['1', '0']);
  });
});

it("takes v3's any and all, and v2's type tests", async () => {
  expect(await ids('Bands?$filter=Albums/any(a: a/Price gt 8M)')).toEqual([2]);
  expect(await ids("Bands?$filter=Albums/all(a: a/Price lt 8M) and isof('Laneway.Bands')")).toEqual([1]);
  expect((await get("Samples/$count?$filter=isof(At, 'Edm.DateTime')")).text).toBe('1');
});

it.each([
  ["Albums?$filter=Title eq datetime'2002-02-30T00:00'", 400, 'is not a value such as'],
  ["Samples?$filter=Clock eq time'PT25H'", 400, 'is not a value such as'],
  ['Albums?$count=true', 400, '$inlinecount=allpages'],
  ['Albums?$inlinecount=some', 400, 'allpages or none'],
  ['Albums?$top=1&$top=2', 400, 'more than once'],
  ['Albums?$expand=Band($select=Name)', 400, 'no nested options'],
  ['Albums?$expand=Title', 400, 'not a navigation'],
  ['Albums?$select=Band/name', 400, "'Name'"],
  ['Albums?$expand=Band/Albums/Band/Albums', 400, 'limits.expandDepth'],
  ['Albums(1)/Band/$ref', 400, 'no /$ref'],
  ['Albums(1)/$links/Title', 400, 'must be followed by a navigation'],
  ['Albums?$format=csv', 406, 'csv'],
  ['Bands(1)/Leader', 404, 'no entity'],
  ['Bands(1)/LeaderId/$value', 404, 'null'],
  ['Bands?$select=Secret', 400, 'no property'],
  ["Bands?$filter=Secret eq 'x'", 400, 'no property'],
])('refuses %s', async (url, status, reason) => {
  expect((await get(url)).body.error).toMatchObject({ status, message: expect.stringContaining(reason) });
});

describe('Atom', () => {
  it.each([
    ['Albums', '*/*', 'application/atom+xml;type=feed'],
    ['Albums(1)?$format=atom', 'application/json', 'application/atom+xml;type=entry'],
    ['Albums', 'application/json, text/plain, */*', 'application/json'],
    ['', '*/*', 'application/atomsvc+xml'],
    ['$metadata', 'application/json', 'application/xml'],
  ])('answers %s for %s as %s', async (url, accept, type) => {
    expect((await get(url, accept)).headers['content-type']).toContain(type);
  });

  it('writes a feed with its count, its next link and what is expanded', async () => {
    const feed = JSON.stringify(await xml('Albums?$inlinecount=allpages&$expand=Band&$orderby=Id desc'));
    expect(feed).toContain('"m:count":"6"');
    expect(feed).toContain('"@rel":"next"');
    const { text } = await get('Albums(6)?$expand=Band', '*/*');
    expect(text).toContain('<d:Price m:type="Edm.Decimal">9.00</d:Price>');
    expect(text).toMatch(/title="Band" href="[^"]+Albums\(6\)\/Band"><m:inline><entry /);
    expect(text).toContain('<d:Name xml:space="preserve"> &lt;R&amp;B&gt; &quot;é&quot; </d:Name>');
    expect(text).toContain('<d:LeaderId m:type="Edm.Int32" m:null="true"/>');
  });

  it('stays well formed whatever a text holds', async () => {
    expect((await get('Notes', '*/*')).text).toContain('>a\uFFFD&#xD;</d:Text>');
  });

  it('writes links and the service document', async () => {
    expect((await xml('Bands(2)/$links/Albums')).links.uri).toBe(`${ROOT}Albums(6)`);
    expect((await xml('')).service.workspace.collection).toContainEqual({
      '@href': 'Bands',
      'atom:title': 'Bands',
    });
  });
});

it('declares each relationship as one association, and no set without a key', async () => {
  const document = (await xml('$metadata'))['edmx:Edmx'];
  expect(document['@Version']).toBe('1.0');
  const { Association, EntityType } = document['edmx:DataServices'].Schema;
  expect(Association.find((one) => one['@Name'] === 'Albums_Band')).toMatchObject({
    End: [
      { '@Role': 'Albums', '@Multiplicity': '*' },
      { '@Role': 'Bands', '@Multiplicity': '1', OnDelete: { '@Action': 'Cascade' } },
    ],
    ReferentialConstraint: {
      Principal: { '@Role': 'Bands', PropertyRef: { '@Name': 'Id' } },
      Dependent: { '@Role': 'Albums', PropertyRef: { '@Name': 'BandId' } },
    },
  });
  const navigations = EntityType.flatMap(({ NavigationProperty = [] }) => NavigationProperty);
  for (const { '@Name': name, End } of Association) {
    const roles = navigations
      .filter((one) => one['@Relationship'] === `Laneway.${name}`)
      .map((one) => one['@FromRole']);
    expect(new Set(roles)).toEqual(new Set(End.map((end) => end['@Role'])));
    expect(new Set(roles).size).toBe(2);
  }
  expect(EntityType.map((type) => type['@Name'])).not.toContain('Notes');
  expect((await world.get('$metadata')).text).toContain('Version="4.0"');
});

it('shows a caller only their rows, sets and columns', async () => {
  expect(await ids('Albums', fan)).toEqual([1, 2]);
  const band = await d('Bands(1)?$expand=Albums', fan);
  expect(band.Albums.results).toHaveLength(2);
  expect(band.Albums.results[0]).not.toHaveProperty('Genres');
  expect((await d('Bands(1)/$links/Albums', fan)).results).toHaveLength(2);
  for (const url of [
    'Genres',
    'Albums?$expand=Genres',
    'Albums?$select=Genres/Code',
    'Albums(1)/$links/Genres',
  ])
    expect((await get(url, undefined, fan)).status).toBe(403);
  for (const url of ['', '$metadata', 'Bands'])
    expect((await get(url, '*/*', fan)).text).not.toMatch(/Genre|Secret/);
});

it('holds the limit of a response to what is sent', async () => {
  const small = await openEngine(SCHEMA, { limits: { responseBytes: 2000 } });
  expect((await small.get('Albums')).status).toBe(200);
  expect((await small.get('Albums', { dialect: 'v2' })).text).toContain('limits.responseBytes');
});
