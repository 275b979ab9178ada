import { startStack } from '../harness/index.js';

const SCHEMA = String.raw`
  create table "Artists" ("Id" serial primary key, "Name" text, "Fee" numeric(30, 2), "Active" boolean,
    "Rank" int, "Tags" text[], "Extra" jsonb, "Photo" bytea, "Secret" text default 'hush');
  create table "Albums" ("Id" serial primary key, "ArtistId" int references "Artists", "Title" text);
  create table "Genres" ("Id" text primary key);
  create table "AlbumGenres" ("AlbumId" int references "Albums", "GenreId" text references "Genres",
    primary key ("AlbumId", "GenreId"));
  create table "Texts" ("Id" int primary key, "Text" text);
  create table "Numbers" ("Id" int primary key, "Wide" text);
  insert into "Numbers" select n, repeat('x', 3000) from generate_series(1, 250) n;`;

const DATA = `
  truncate "Artists", "Genres", "Texts" restart identity cascade;
  insert into "Artists" ("Name", "Fee", "Active", "Rank", "Tags", "Extra") values
    ('A & <B>', -1234567890123456789012.25, true, -1, '{x,y}', '{"a": {"b": 1, "c": 2}}'),
    (null, null, null, null, null, '"text"');
  insert into "Albums" ("ArtistId", "Title") values (1, 'One');
  insert into "Genres" values ('pop'), ('a\\b');`;

const CONFIG = `export default {
  auth: { apiKeys: [
    { key: 'admin-key-0123456789abcdef0123456789', sub: 'admin', roles: ['admin'] },
    { key: 'guest-key-0123456789abcdef0123456789', sub: 'guest', roles: ['guest'] },
    { key: 'blind-key-0123456789abcdef0123456789', sub: 'blind', roles: ['blind'] },
  ] },
  limits: { pageSize: 100, responseBytes: 100000 },
  sets: {
    Artists: { hide: ['Secret'], access: { guest: { actions: ['read'], rows: 'Id eq 2' }, blind: { actions: ['update'] } } },
  },
};`;

const XML = { accept: 'application/xml' };
const PROLOG = '<?xml version="1.0" encoding="utf-8"?>\n';
const XSI = ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

let stack: Awaited<ReturnType<typeof startStack>>;
const as = (who: string) => stack.http.as(`${who}-key-0123456789abcdef0123456789`);
const admin = () => as('admin');
const bare = (xml: string) => xml.replace(PROLOG, '').replace(XSI, '');

beforeAll(async () => {
  stack = await startStack({ sql: SCHEMA, config: CONFIG });
});
beforeEach(() => stack.sql(DATA));

describe('an export', () => {
  it('keeps every digit, tells null from text, and leaves hidden columns out', async () => {
    const headers = { authorization: 'Bearer admin-key-0123456789abcdef0123456789' };
    const response = await fetch(`${stack.http.url}/api/Artists?$format=csv`, { headers });
    expect(response.headers.get('content-type')).toBe('text/csv; charset=utf-8');
    expect(Buffer.from(await response.arrayBuffer()).toString()).toBe(
      '\uFEFFId,Name,Fee,Active,Rank,Tags,Extra,Photo\r\n' +
        '1,A & <B>,-1234567890123456789012.25,true,-1,"[""x"",""y""]","{""a"": {""b"": 1, ""c"": 2}}",\r\n' +
        '2,,,,,,"""text""",\r\n',
    );
  });

  it('keeps text that a spreadsheet would run as text', async () => {
    const cells = [
      ['', '""'],
      ['=1+1', "'=1+1"],
      ["''@x", "'''@x"],
      ["'plain", "'plain"],
      ['-5', "'-5"],
      ['\tx', "'\tx"],
      [' a', '" a"'],
      ['a,"b"\n', '"a,""b""\n"'],
    ];
    await stack.sql('insert into "Texts" select n, t from unnest($1::text[]) with ordinality u(t, n)', [
      cells.map(([text]) => text),
    ]);
    const { text } = await admin().get('/api/Texts?$select=Text', { accept: 'text/csv' });
    expect(text).toBe(['Text', ...cells.map(([, cell]) => cell), ''].join('\r\n'));
  });

  it('gives the whole set, though a page of it is too large for one response', async () => {
    const { text } = await admin().get('/api/Numbers?$format=jsonl&$inlinecount=allpages');
    const ids = text
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line).Id);
    expect(ids).toEqual(Array.from({ length: 250 }, (_, index) => index + 1));
  });

  it('honours the options across pages', async () => {
    const query = '$select=Id&$filter=Id mod 2 eq 0&$orderby=Id desc&$top=110&$format=csv';
    const lines = (await admin().get(`/api/Numbers?${query}`)).text.trimEnd().split('\r\n');
    expect(lines).toEqual(['Id', ...Array.from({ length: 110 }, (_, index) => String(250 - 2 * index))]);
  });

  it('has a header even with no rows', async () => {
    expect((await admin().get('/api/Texts?$format=csv')).text).toBe('Id,Text\r\n');
  });

  it('breaks the connection when it fails midway, and answers with the error before that', async () => {
    const failingAt = (id: number) =>
      admin().get(`/api/Numbers?$format=csv&$compute=1 div (Id sub ${id}) as X&$select=X`);
    await expect(failingAt(200)).rejects.toThrow(/terminated|fetch failed/);
    expect((await failingAt(1)).body.error.code).toBe('DivisionByZero');
  });

  it("holds only the caller's rows", async () => {
    expect((await as('guest').get('/api/Artists?$format=csv&$select=Id')).text).toBe('Id\r\n2\r\n');
    expect((await as('guest').get('/api/Albums?$format=jsonl')).status).toBe(403);
    expect((await admin().get('/api/Artists?$format=csv&$select=Secret')).status).toBe(400);
  });
});

describe('the format of an answer', () => {
  it.each([
    ['application/xml;q=0.5, text/csv;q=0.9', '', 'text/csv'],
    ['application/xml, */*', '', 'application/xml'],
    ['text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8', '', 'application/xml'],
    ['application/json, text/plain, */*', '', 'application/json'],
    ['application/json;q=0, text/xml', '', 'text/xml'],
    ['application/jsonl', '', 'application/jsonl'],
    ['text/csv', '?$format=json', 'application/json'],
    ['image/png', '?%24format=XML', 'application/xml'],
  ])('is for %s%s %s', async (accept, query, type) => {
    const { status, headers } = await admin().get(`/api/Albums${query}`, { accept });
    expect([status, headers.get('content-type')]).toEqual([200, `${type}; charset=utf-8`]);
    expect(headers.get('vary')).toContain('Accept');
  });

  it.each([
    [
      'Artists/1?$select=Name,Tags,Extra,Photo&$expand=Albums($select=Title)',
      '<Artists><Name>A &amp; &lt;B&gt;</Name><Tags><Item>x</Item><Item>y</Item></Tags>' +
        '<Extra>{&quot;a&quot;: {&quot;b&quot;: 1, &quot;c&quot;: 2}}</Extra><Photo xsi:nil="true"/>' +
        '<Albums><Item><Title>One</Title></Item></Albums></Artists>',
    ],
    ['Artists/1/Albums?$select=Id', '<Albums><Item><Id>1</Id></Item></Albums>'],
    [
      'Albums?$select=Id&$inlinecount=allpages',
      '<Page><Count>1</Count><Results><Item><Id>1</Id></Item></Results></Page>',
    ],
    ['Artists/1/Fee', '<Fee>-1234567890123456789012.25</Fee>'],
  ])('is XML for %s', async (url, expected) => {
    expect(bare((await admin().get(`/api/${url}`, XML)).text)).toBe(expected);
  });

  it('stays the same on the next page', async () => {
    const first = await admin().get('/api/Numbers?$select=Id&$format=xml');
    const [, next] = /^<(.*)>/.exec(first.headers.get('link'));
    expect(bare((await admin().get(next)).text)).toMatch(/^<Numbers><Item><Id>101</);
  });

  it('is XML for errors too', async () => {
    const { status, text } = await admin().get('/api/<Nope>', XML);
    expect(status).toBe(404);
    expect(bare(text)).toMatch(/^<error><code>UnknownSet<\/code><message>[^<]*&lt;Nope&gt;/);
    expect(bare((await stack.http.get('/api/Albums', XML)).text)).toMatch(/^<error><code>Unauthenticated</);
  });
});
