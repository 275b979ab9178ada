import { type HttpClient, type Stack, startStack } from '../harness/index.js';
import { LIBRARY } from './library.js';

const config = `export default {
  auth: { apiKeys: [
    { key: 'admin-key-0000000001', sub: 'root', roles: ['admin'] },
    { key: 'ada-key-000000000001', sub: '1', roles: ['author'] },
  ] },
  sets: { Books: { access: { author: { actions: ['read'], rows: 'AuthorId eq @caller.sub' } } } },
  commands: { Fail: { lane: () => 'stuck', retry: { receiveRetryCount: 0, maxRetryCycles: 0 }, handle() { throw new Error('no'); } } },
};`;

const SIDE_EFFECT = `
  create table "Visits" ("Id" serial primary key);
  create function visit() returns int language sql as 'insert into "Visits" default values returning "Id"';
  create view "Visitors" as select visit() as "Id"`;

let stack: Stack;
let http: HttpClient;
beforeAll(async () => {
  stack = await startStack({ sql: `${LIBRARY}; ${SIDE_EFFECT}`, config });
  http = stack.http.as('admin-key-0000000001');
});

it.each(['/odata/v4', '/odata/v4/'])('%s lists the sets, under exactly one OData-Version', async (path) => {
  const { body, headers } = await http.get(path);
  expect(body['@odata.context']).toBe(`${http.url}/odata/v4/$metadata`);
  expect(body.value).toContainEqual({ name: 'Books', kind: 'EntitySet', url: 'Books' });
  expect(headers.get('odata-version')).toBe('4.0');
  expect((await http.get(path, { 'odata-maxversion': '4.01' })).headers.get('odata-version')).toBe('4.01');
});

it('answers HEAD with the headers of a GET', async () => {
  const [head, get] = [
    await http.request('HEAD', '/odata/v4/Books(1)'),
    await http.get('/odata/v4/Books(1)'),
  ];
  expect([head.status, head.text]).toEqual([200, '']);
  for (const name of ['etag', 'content-length', 'content-type'])
    expect(head.headers.get(name)).toBe(get.headers.get(name));
  expect((await http.get('/odata/v4/Books(1)', { 'if-none-match': get.headers.get('etag') })).status).toBe(
    304,
  );
});

it('decodes a key exactly once, and passes text through unchanged', async () => {
  for (const id of ['a/b', 'a%30b', "O'Neil & Söhne+1"]) {
    expect((await http.get(`/api/Genres/${encodeURIComponent(id)}`)).body).toEqual({ Id: id });
  }
  expect(await http.get("/odata/v4/Genres('')/Id/$value")).toMatchObject({ status: 200, text: '' });
  expect((await http.get('/api/Books/4/Author')).status).toBe(204);
});

it('takes a query in the body of a POST to $query, and still takes other posts as writes', async () => {
  const plain = { 'content-type': 'text/plain' };
  const ids = Array.from({ length: 1500 }, (_, index) => 1e12 + index);
  const { body } = await http.post(
    '/odata/v4/Books/$query?$select=Id',
    `$filter=Id%20in%20(2,${ids})`,
    plain,
  );
  expect(body.value).toMatchObject([{ Id: 2 }]);
  expect((await http.post('/api/Books/%24query', '$select=Id&$top=1', plain)).body).toEqual([{ Id: 1 }]);
  expect((await http.post('/odata/v4/Books/$query', { top: 1 })).status).toBe(415);
  expect((await http.post('/odata/v4/Books/$query', `x=${'y'.repeat(300_000)}`, plain)).status).toBe(413);
  expect((await http.post('/odata/v4/Genres', { Id: 'new' })).status).toBe(201);
});

it('gives a refusal the one error shape', async () => {
  const { status, body } = await http.get('/api/Books?$orderby=title');
  expect([status, body.error]).toEqual([
    400,
    {
      code: 'UnknownProperty',
      message: expect.stringContaining("Did you mean 'Title'?"),
      target: '$orderby',
      details: [],
      requestId: expect.any(String),
    },
  ]);
});

it('reads with the rights of the caller', async () => {
  const ada = stack.http.as('ada-key-000000000001');
  expect((await ada.get('/api/Books?$select=Id')).body).toEqual([{ Id: 1 }, { Id: 2 }]);
  const refused = [
    ada.get('/api/Books/3'),
    ada.get('/api/Authors'),
    stack.http.get('/api/Books'),
    ada.get('/admin/commands'),
  ];
  expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([404, 403, 401, 403]);
});

it('cannot write, even through a view, and tells the caller nothing of the database', async () => {
  const { status, text, body } = await http.get('/api/Visitors');
  expect(status).toBe(500);
  expect(text).not.toMatch(/insert|transaction/i);
  expect(await stack.sql('select * from "Visits"')).toEqual([]);
  await stack.gateway.waitForOutput(
    new RegExp(
      `read-only transaction.*${body.error.requestId}|${body.error.requestId}.*read-only transaction`,
    ),
  );
});

it('follows a change of the schema at once', async () => {
  await stack.sql(
    'create table "Shelves" ("Id" int primary key, "Row" int); insert into "Shelves" values (1, 2)',
  );
  expect((await http.get('/api/Shelves')).body).toEqual([{ Id: 1, Row: 2 }]);
  await stack.sql('alter table "Shelves" drop "Row"');
  expect((await http.get('/api/Shelves')).body).toEqual([{ Id: 1 }]);
});

it('serves the operator sets through the same engine, and never as data', async () => {
  const failed = await http.post('/commands', { type: 'Fail', payload: { order: 7 } }, { prefer: 'wait=30' });
  await http.post('/commands', { type: 'Fail', payload: { order: 8 } });

  expect((await http.get('/admin/poison?$select=id')).body).toEqual({ value: [{ id: failed.body.id }] });
  expect(
    (await http.get('/admin/commands?$filter=payload/order eq 8&$select=state&$count=true')).body,
  ).toEqual({
    '@odata.count': 1,
    value: [{ state: 'held' }],
  });
  expect((await http.get("/admin/lanes/$count?$filter=lane eq 'stuck'")).text).toBe('1');
  expect((await http.get('/admin/errors')).body.value).toBeInstanceOf(Array);

  const first = await http.get('/admin/commands?$orderby=acceptedAt desc', { prefer: 'odata.maxpagesize=1' });
  expect((await http.get(first.body['@odata.nextLink'])).body.value[0].id).toBe(failed.body.id);
  expect((await http.get('/api/commands')).status).toBe(404);
});
