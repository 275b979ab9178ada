import { OData } from '@odata/client';
import { valueFromV2 } from '../../apps/gateway/src/v2/body-values.js';
import { takeCallback } from '../../apps/gateway/src/v2/jsonp.js';
import { runGeneratedClient } from '../writes/generated-client.js';
import { useStore } from '../writes/store.js';

const V2 = '/odata/v2/';
const ADMIN = 'key-of-admin-0123456789';
const ANN = 'key-of-ann-0123456789';

const store = useStore(`
  jsonp: true,
  auth: { apiKeys: [{ key: '${ADMIN}', sub: 'root', roles: ['admin'] }, { key: '${ANN}', sub: 'ann', roles: ['customer'] }] },
  sets: {
    Labels: { access: { anonymous: { actions: ['read'] } } },
    Orders: { hide: ['Note'], access: { customer: { actions: ['read', 'update'], rows: 'CustomerId eq @caller.sub' } } },
  }`);

const root = () => store.http.url + V2;
const send = (method, path, body?, headers = {}) =>
  store.http.as(ADMIN).request(method, V2 + path, body, { accept: 'application/json', ...headers });
const read = async (path) => (await send('GET', path)).body.d;
const products = () => store.rows('select "Name", "Price" from "Products" order by "Id"');
const link = (path) => ({ __metadata: { uri: root() + path } });

describe('writes', () => {
  it('creates an entity with its children and its links, and answers with all of it', async () => {
    const { status, headers, body } = await send('POST', 'Orders', {
      __metadata: { type: 'Laneway.Orders' },
      Id: -1,
      PlacedAt: '/Date(1012469400123+0120)/',
      Customer: link("Customers('bob')"),
      Lines: { results: [{ Quantity: '3', Product: link('Products(3)') }] },
    });
    expect([status, headers.get('location')]).toEqual([201, `${root()}Orders(3)`]);
    expect([headers.get('dataserviceversion'), headers.get('odata-version')]).toEqual(['2.0', null]);
    expect(body.d).toMatchObject({
      __metadata: { uri: `${root()}Orders(3)`, etag: headers.get('etag') },
      CustomerId: 'bob',
      PlacedAt: '/Date(1012469400123)/',
      Lines: { results: [{ ...link('Lines(OrderId=3,ProductId=3)'), Quantity: 3 }] },
    });
  });

  it.each(['PUT', 'MERGE', 'PATCH'])('takes back by %s what it gave', async (method) => {
    const values = { Tags: '["a"]', Logo: '+/8=', Points: '9007199254740993', Name: '/Date(0)/' };
    const changed = { ...(await read("Customers('ann')?$expand=Orders")), ...values };
    expect((await send(method, "Customers('ann')", changed)).status).toBe(204);
    expect(await read("Customers('ann')")).toMatchObject({ ...values, Shout: '/DATE(0)/' });
    expect(await store.rows('select "CustomerId" from "Orders" order by "Id"')).toEqual(['ann', 'bob']);
  });

  it('lets a changed foreign key win over the entity that was expanded', async () => {
    await send('PUT', 'Orders(1)', { ...(await read('Orders(1)?$expand=Customer')), CustomerId: 'bob' });
    expect(await read('Orders(1)/CustomerId')).toEqual({ CustomerId: 'bob' });
  });

  it('merges, replaces and deletes through X-HTTP-Method, and never upserts', async () => {
    await send('POST', 'Products(1)', { Price: '2.5' }, { 'x-http-method': 'MERGE' });
    await send('POST', 'Products(2)', { Name: 'fig' }, { 'x-http-method': 'PUT' });
    await send('POST', 'Products(3)', undefined, { 'x-http-method': 'DELETE' });
    expect(await products()).toEqual(['tea 2.50', 'fig null']);
    expect((await send('PUT', "Customers('cy')", { Name: 'Cy' })).status).toBe(404);
  });

  it('honours If-Match', async () => {
    const stale = { 'if-match': (await read('Products(1)')).__metadata.etag };
    expect((await send('MERGE', 'Products(1)', { Price: '5' }, stale)).status).toBe(204);
    expect((await send('MERGE', 'Products(1)', { Price: '6' }, stale)).status).toBe(412);
    expect((await products())[0]).toBe('tea 5.00');
  });

  it('adds, sets and removes links, and writes single properties', async () => {
    const statuses = [
      await send('POST', 'Products(1)/$links/Labels', { uri: `${root()}Labels(2)` }),
      await send('DELETE', 'Products(1)/$links/Labels(1)'),
      await send('PUT', 'Orders(1)/$links/Customer', { uri: "Customers('bob')" }),
      await send('DELETE', 'Orders(2)/$links/Customer'),
      await send('PUT', 'Products(1)/Price', { Price: '7.25' }),
      await send('PUT', 'Products(1)/Name/$value', 'oat', { 'content-type': 'text/plain' }),
      await send('PUT', 'Orders(1)/PlacedAt/$value', '1970-01-01T00:00:01', { 'content-type': 'text/plain' }),
    ].map(({ status }) => status);
    expect(statuses).toEqual(Array(7).fill(204));
    expect(await read('Orders(1)/PlacedAt')).toEqual({ PlacedAt: '/Date(1000)/' });
    expect(await store.rows('select * from "ProductLabels"')).toEqual(['1 2']);
    expect(await store.rows('select "CustomerId" from "Orders" order by "Id"')).toEqual(['bob', 'null']);
    expect((await products())[0]).toBe('oat 7.25');
  });

  it('takes Atom, and no DOCTYPE', async () => {
    const atom = { accept: 'application/atom+xml', 'content-type': 'application/atom+xml' };
    const { text } = await send('GET', 'Products(1)', undefined, atom);
    expect((await send('PUT', 'Products(1)', text.replace('>tea<', '>R&amp;B<'), atom)).status).toBe(204);
    const created = await send('POST', 'Products', text.replace('>1</d:Id>', '>0</d:Id>'), atom);
    expect(created.text).toContain(`<id>${root()}Products(4)</id>`);
    expect(await products()).toEqual(['R&B 2.00', 'jam 3.00', 'rye 4.00', 'tea 2.00']);
    const refused = await send('PUT', 'Products(1)', text.replace('<entry', '<!DOCTYPE entry><entry'), atom);
    expect([refused.status, refused.text]).toEqual([400, expect.stringContaining('DOCTYPE is not allowed')]);
  });

  it('holds a caller to their rows and columns', async () => {
    const asAnn = (path, body) => store.http.as(ANN).request('MERGE', V2 + path, body);
    const before = await store.snapshot();
    expect((await asAnn('Orders(2)', { PlacedAt: '/Date(0)/' })).status).toBe(404);
    expect((await asAnn('Orders(1)', { Note: 'x' })).status).toBe(400);
    expect((await asAnn('Orders(1)', { CustomerId: 'bob' })).status).toBe(403);
    expect((await asAnn('Products(1)', { Price: '0' })).status).toBe(403);
    expect(await store.snapshot()).toEqual(before);
  });
});

it.each([
  ['Edm.Int32', '-7', -7],
  ['Edm.Int32', '0x7', '0x7'],
  ['Edm.Double', '1.5E+2d', 150],
  ['Edm.Double', 'INF', 'INF'],
  ['Edm.Decimal', '1.50M', '1.50'],
  ['Edm.Boolean', 'false', false],
  ['Edm.Date', '/Date(-86400000)/', '1969-12-31'],
  ['Edm.Date', '2002-01-31T00:00:00', '2002-01-31'],
  ['Edm.Date', '/Date(3600000)/', '1970-01-01T01:00:00.000Z'],
  ['Edm.DateTimeOffset', '2002-01-31T09:30:00.123456', '2002-01-31T09:30:00.123456Z'],
  ['Edm.TimeOfDay', 'PT90M1.5S', '01:30:01.5'],
  ['Edm.Untyped', '{"a":[1]}', { a: [1] }],
])('reads the %s %s of a body as %j, and cuts nothing off', (edm, given, meant) => {
  expect(valueFromV2({ name: 'Value', type: { edm } } as never, given, 64)).toEqual(meant);
});

it("gives errors v2's shape, in JSON and in XML", async () => {
  expect((await send('POST', 'Orders', { PlacedAt: 'soon' })).body.error).toMatchObject({
    code: 'ValidationFailed',
    message: { lang: 'en-US', value: expect.stringContaining('PlacedAt') },
    innererror: { target: 'PlacedAt', requestId: expect.any(String) },
  });
  const { status, text } = await store.http.as(ADMIN).get(`${V2}%3Cb%3E`);
  expect(status).toBe(404);
  expect(text).toMatch(/<code>UnknownSet<\/code><message xml:lang="en-US">There is no set '&lt;b&gt;'/);
  expect((await store.http.get(`${V2}Products?$format=json`)).body.error.message.lang).toBe('en-US');
});

describe('$batch', () => {
  const request = (line, id?, body?) =>
    `Content-Type: application/http\r\nContent-Transfer-Encoding: binary\r\n\r\n${line} HTTP/1.1\r\n` +
    `${id ? `Content-ID: ${id}\r\n` : ''}Accept: application/json\r\nContent-Type: application/json\r\n\r\n${JSON.stringify(body) ?? ''}`;
  const multipart = (boundary, parts) =>
    `${parts.map((part) => `--${boundary}\r\n${part}\r\n`).join('')}--${boundary}--\r\n`;
  const changeSet = (...parts) => `Content-Type: multipart/mixed; boundary=c\r\n\r\n${multipart('c', parts)}`;
  const batch = (...parts) =>
    send('POST', '$batch', multipart('b', parts), { 'content-type': 'multipart/mixed; boundary=b' });
  const statuses = (text) => text.match(/(?<=HTTP\/1.1 )\d+/g).map(Number);

  it('saves a change set whose requests refer to each other', async () => {
    const { status, text } = await batch(
      changeSet(
        request('POST Products', 1, { Id: -1, Name: 'oat' }),
        request('POST $1/$links/Labels', 2, { uri: 'Labels(2)' }),
        request('POST Orders(2)/Lines', 3, { Product: { __metadata: { uri: '$1' } } }),
        request(`MERGE ${root()}Products(1)`, 4, { Price: '9' }),
      ),
      request('GET Products(4)/Labels?$select=Name'),
    );
    expect([status, ...statuses(text)]).toEqual([202, 201, 204, 201, 204, 200]);
    expect(text).toContain('201 Created\r\nDataServiceVersion: 2.0\r\nContent-ID: 1\r\n');
    expect(text).toContain('"Name":"sale"}]}}');
    expect((await store.lines()).at(-1)).toBe('2 4 1');
  });

  it('undoes a change set that fails, and goes on', async () => {
    const { text } = await batch(
      changeSet(
        request('MERGE Products(1)', 1, { Price: '9' }),
        request('POST Products', 2, { Name: 'jam' }),
      ),
      request('GET Products(1)/Price'),
    );
    expect(statuses(text)).toEqual([409, 200]);
    expect(text).toContain('"message":{"lang":"en-US"');
    expect(text).toContain('{"d":{"Price":"2.00"}}');
  });
});

describe('JSONP', () => {
  it("answers Kendo's request with a script", async () => {
    const query =
      "%24callback=jQuery1_2&%24inlinecount=allpages&%24format=json&%24filter=substringof('ew'%2CName)+eq+false";
    const { headers, text } = await store.http.get(`${V2}Labels?${query}`);
    expect(headers.get('content-type')).toContain('text/javascript');
    const { d } = JSON.parse(/^jQuery1_2\((.*)\)$/.exec(text)[1]);
    expect(d).toMatchObject({ __count: '1', results: [{ Name: 'sale' }] });
    expect((await store.http.get(`${V2}Labels/$count?$callback=f`)).text).toBe('f(2)');
  });

  it.each([
    ['Labels?$callback=a.b', 400],
    ['Labels?$callback=f(1)', 400],
    ['Labels?$callback=', 400],
    ['Labels?$callback=f&$callback=g', 400],
    ['Labels?$callback=f&$format=atom', 406],
    ['Labels(1)/Name/$value?$callback=f', 406],
  ])('refuses %s', async (url, status) => {
    expect((await store.http.get(V2 + url)).status).toBe(status);
  });

  it('is off unless the config turns it on', () => {
    expect(() => takeCallback('Labels?$callback=f', false)).toThrow('jsonp: true');
  });

  it.each([`${V2}Products?$callback=f`, '/odata/v%32/Products?%24CALLBACK=f'])(
    'gives %s no rights that a browser adds by itself',
    async (url) => {
      const basic = { authorization: `Basic ${btoa(`me:${ADMIN}`)}` };
      const signedIn = await store.http.post('/admin/sign-in', `credential=${ADMIN}`, {
        'content-type': 'application/x-www-form-urlencoded',
      });
      const cookie = { cookie: signedIn.headers.get('set-cookie').split(';')[0] };
      expect((await store.http.get(`${V2}Products`, basic)).status).toBe(200);
      for (const added of [basic, cookie]) {
        const { status, headers } = await store.http.get(url, added);
        expect([status, headers.get('www-authenticate')]).toEqual([401, 'Bearer realm="Laneway"']);
      }
      expect((await store.http.as(ADMIN).get(url)).text).toMatch(/^f\(/);
    },
  );
});

describe('@odata/client', () => {
  const connect = () =>
    OData.New({ serviceEndpoint: root(), credential: { username: 'me', password: ADMIN } });

  it('reads and writes', async () => {
    const client = connect();
    const set = client.getEntitySet('Products');
    const { Id } = await set.create({ Name: 'oat', Price: '1' });
    await set.update(Id, { Price: '9' });
    await set.delete(3);
    expect(await set.retrieve(Id)).toMatchObject({ Name: 'oat', Price: '9.00' });
    expect(await set.query(client.newFilter().property('Price').gt(2))).toMatchObject([
      { Name: 'jam' },
      { Name: 'oat' },
    ]);
    expect(await set.count()).toBe(3);
    await expect(set.create({ Name: 'oat' })).rejects.toThrow('Name');
  });

  it('sends a batch', async () => {
    const client = connect();
    const answers = await client.execBatchRequests([
      client.newBatchRequest({ collection: 'Products', method: 'POST', entity: { Name: 'oat' } }),
      client.newBatchRequest({ collection: 'Products', method: 'PATCH', id: 4, entity: { Price: '7' } }),
      client.newBatchRequest({ collection: 'Products', id: 4 }),
    ]);
    expect(answers.map(({ status }) => status)).toEqual([201, 204, 200]);
    expect(await answers[2].json()).toMatchObject({ d: { Name: 'oat', Price: '7.00' } });
  });
});

const GENERATED_CLIENT_AT_WORK = `
  const { FetchClient } = require('@odata2ts/http-client-fetch');
  const { LanewayService } = require('./generated/LanewayService');

  async function main() {
    const http = new FetchClient({ headers: { authorization: 'Bearer ${ADMIN}' } });
    const shop = new LanewayService(http, process.argv[2]);
    const { d: created } = (await shop.Products().create({ Name: 'oat', Price: '1' })).data;
    await shop.Products(created.Id).patch({ Price: '9' });
    await shop.Products(2).update({ Name: 'fig' });
    await shop.Products(3).delete();
    await shop.Orders(1).Lines().create({ ProductId: created.Id });
    await shop.Orders(2).patch({ PlacedAt: '/Date(1012469400000)/' });
    const { data: lines } = await shop.Lines().query((builder, line) =>
      builder.filter(line.Product.props.Price.gt('5')).expanding('Product', (product) => product.select('Name')).count());
    const { data: orders } = await shop.Orders().query((builder, order) =>
      builder.filter(order.PlacedAt.eq('/Date(1012469400000)/'), order.CustomerId.contains('o')));
    const { data: line } = await shop.Lines({ OrderId: 2, ProductId: 1 }).query();
    console.log(JSON.stringify({ lines, orders, line }));
  }
  main();`;

it('serves a client that odata2ts generates from $metadata', async () => {
  const metadata = (await send('GET', '$metadata')).text;
  expect(await runGeneratedClient(metadata, GENERATED_CLIENT_AT_WORK, root())).toMatchObject({
    lines: { d: { __count: '1', results: [{ Product: { Name: 'oat' } }] } },
    orders: { d: { results: [{ Id: 2 }] } },
    line: { d: { Quantity: 5 } },
  });
  expect(await products()).toEqual(['tea 2.00', 'fig null', 'oat 9.00']);
});
