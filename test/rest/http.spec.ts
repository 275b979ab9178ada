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

const typed = (type: string) => ({ 'content-type': type });
const FORM = 'application/x-www-form-urlencoded';
const artist = async (id = 1) => (await admin().get(`/api/Artists/${id}`)).body;

describe('a body', () => {
  const expected = { Name: 'Zoë €', Fee: 1.5, Active: true, Rank: null, Tags: ['a', 'b'], Extra: { n: 1 } };
  const xml = `<Artist xmlns:i="http://www.w3.org/2001/XMLSchema-instance" Fee="1.50">
    <Name><![CDATA[Zoë]]> €</Name> <Active> 1 </Active> <Rank i:nil="true"/> <Extra>{"n": 1}</Extra>
    <Tags><Item>a</Item><Item>b</Item></Tags> <Albums><Album><Title>007</Title></Album></Albums></Artist>`;
  const form = 'Fee=1.50&Active=on&Rank=&Extra={"n":1}&Albums[0][Title]=007';
  const windows1252 = (text: string) => Buffer.from(text.replace('€', '\x80'), 'latin1');

  it.each([
    ['XML', 'application/xml', xml],
    ['XML in UTF-16', 'text/xml', Buffer.from(`\uFEFF${xml}`, 'utf16le')],
    ['XML with a charset', 'text/xml; charset=windows-1252', windows1252(xml)],
    ['XML with a declaration', 'text/xml', windows1252(`<?xml version="1.0" encoding="cp1252"?>${xml}`)],
    ['a form', FORM, `Name=Zo%C3%AB+%E2%82%AC&Tags=a&Tags=b&${form}`],
    ['a form with a charset', `${FORM}; charset=windows-1252`, `Name=Zo%EB+%80&Tags[]=a&Tags[]=b&${form}`],
  ])('may be %s', async (_name, type, body) => {
    const created = await admin().post('/api/Artists', body, typed(type));
    expect(created.body).toMatchObject({ ...expected, Albums: [{ ArtistId: 3, Title: '007' }] });
  });

  it('may be the XML that was read, whatever its text holds', async () => {
    const Name = ' <&amp;]]> \r\n\u0001 _x0001_ _x005F\u0002 😀 ';
    await admin().patch('/api/Artists/1', { Name });
    const before = await admin().get('/api/Artists/1');
    const { text } = await admin().get('/api/Artists/1', XML);
    expect((await admin().put('/api/Artists/1', {})).body.Name).toBeNull();
    await admin().put('/api/Artists/1', text, typed('application/xml'));
    expect((await admin().get('/api/Artists/1')).text).toBe(before.text);
    expect(before.body.Name).toBe(Name);
  });

  it('may be the bytes of a binary column', async () => {
    const bytes = Buffer.from([0xff, 0xfe, 0, 1]);
    expect((await admin().put('/api/Artists/1/Photo', bytes, typed('image/png'))).status).toBe(204);
    await admin().put('/api/Artists/2/Photo/$value', bytes, typed('image/png'));
    expect(await stack.sql('select "Photo" from "Artists"')).toEqual([{ Photo: bytes }, { Photo: bytes }]);
  });

  it.each([
    ['text/xml', '<!DOCTYPE a [<!ENTITY e "x">]><a><Name>&e;</Name></a>', 400, /DOCTYPE/],
    ['text/xml', '<a><Name>&e;</Name></a>', 400, /undefined entity/],
    ['text/xml', '<a><Name>x</a>', 400, /as XML/],
    ['text/xml', '<a>'.repeat(100), 400, /limits.nesting/],
    ['text/xml', '<a><Name>x</Name><Name>y</Name></a>', 400, /more than once/],
    ['text/xml', '<a><Secret>x</Secret></a>', 400, /no property 'Secret'/],
    [FORM, 'Rank=1,5', 400, /Rank/],
    [FORM, 'Name=%EB', 400, /not valid UTF-8/],
    [FORM, '__proto__[a]=1', 400, /not allowed/],
    [FORM, '{"Name": "x"}', 415, /looks like JSON/],
    ['text/csv', 'Name\nx', 415, /application\/xml/],
    ['image/png', 'x', 415, /image\/png/],
  ])('is refused as %s: %s', async (type, body, status, message) => {
    const answer = await admin().post('/api/Artists', body, typed(type));
    expect([answer.status, answer.body.error.message]).toEqual([status, expect.stringMatching(message)]);
  });
});

describe('a write', () => {
  it('is answered in the format that is asked for, and is not made if there is none', async () => {
    const create = (accept: string) => admin().post('/api/Artists/2/Albums', { Title: '=x' }, { accept });
    expect((await create('image/png')).status).toBe(406);
    expect((await create('text/csv')).text).toBe("Id,ArtistId,Title\r\n2,2,'=x\r\n");
    expect(bare((await create('text/xml')).text)).toBe(
      '<Albums><Id>3</Id><ArtistId>2</ArtistId><Title>=x</Title></Albums>',
    );
  });

  it('adds and removes a many-to-many link at its own address', async () => {
    const linked = async () => (await admin().get('/api/Albums/1/Genres')).body.map(({ Id }) => Id);
    expect((await admin().put('/api/Albums/1/Genres/pop')).status).toBe(204);
    expect((await admin().post("/api/Artists/1/Albums/1/Genres('a%5Cb')")).status).toBe(204);
    expect(await linked()).toEqual(['a\\b', 'pop']);
    await admin().delete('/api/Albums/1/Genres/pop');
    expect(await linked()).toEqual(['a\\b']);
  });

  it('names the verbs of its address, and never passes over a misspelt option', async () => {
    const { status, headers } = await admin().put('/api/Albums', {});
    expect([status, headers.get('allow')]).toEqual([405, 'GET, HEAD, POST']);
    expect((await admin().delete('/api/Albums/$each?$fliter=false')).status).toBe(400);
  });
});

describe('a patch', () => {
  const JSON_PATCH = typed('application/json-patch+json');
  const patch = (steps: object[], who = 'admin') => as(who).patch('/api/Artists/1', steps, JSON_PATCH);

  it('merges into a JSON column', async () => {
    const body = { Name: null, Extra: { a: { b: null, d: 3 } } };
    await admin().patch('/api/Artists/1', body, typed('application/merge-patch+json'));
    const { Name, Rank, Extra } = await artist();
    expect([Name, Rank, Extra]).toEqual([null, -1, { a: { c: 2, d: 3 } }]);
  });

  it('applies each kind of operation', async () => {
    const { body } = await patch([
      { op: 'test', path: '/Extra/a', value: { c: 2, b: 1 } },
      { op: 'add', path: '/Tags/1', value: 'm' },
      { op: 'copy', from: '/Name', path: '/Tags/-' },
      { op: 'move', from: '/Extra/a/b', path: '/Extra/x~1y' },
      { op: 'replace', path: '/Rank', value: 7 },
      { op: 'remove', path: '/Active' },
    ]);
    expect(body).toMatchObject({ Tags: ['x', 'm', 'y', 'A & <B>'], Rank: 7, Active: null });
    expect(body.Extra).toEqual({ a: { c: 2 }, 'x/y': 1 });
  });

  it.each([
    [[{ op: 'test', path: '/Rank', value: 1 }], 409],
    [[{ op: 'test', path: '/Secret', value: 'hush' }], 409],
    [[{ op: 'remove', path: '/Tags/length' }], 409],
    [[{ op: 'add', path: '/Secret', value: 'x' }], 400],
    [[{ op: 'replace', path: '/Rank', value: 'high' }], 400],
    [[{ op: 'replace', path: '/Id', value: 9 }], 400],
    [[{ op: 'add', path: 'Rank', value: 1 }], 400],
    [
      Array.from({ length: 40 }, (_, index) => ({ op: 'copy', from: '/Extra', path: `/Extra/${index}` })),
      400,
    ],
  ])('changes nothing if a later operation fails (%#)', async (steps, status) => {
    const before = await artist();
    expect((await patch([{ op: 'replace', path: '/Name', value: 'x' }, ...steps])).status).toBe(status);
    expect(await artist()).toEqual(before);
  });

  it('lets only one of several that test the same value through', async () => {
    const claim = (value: number) =>
      patch([
        { op: 'test', path: '/Rank', value: -1 },
        { op: 'replace', path: '/Rank', value },
      ]);
    const answers = await Promise.all([1, 2, 3, 4].map(claim));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
  });

  it('needs the rights to read and to update', async () => {
    const test = [{ op: 'test', path: '/Rank', value: -1 }];
    expect([(await patch(test, 'blind')).status, (await patch(test, 'guest')).status]).toEqual([403, 403]);
  });
});
