import fc from 'fast-check';
import { useStore, V4 } from './store.js';

const store = useStore(`
  limits: { rowsPerWrite: 40 },
  commands: {
    Note: {
      input: z.object({ orderId: z.int(), text: z.string() }),
      lane: ({ orderId }) => 'Orders/' + orderId,
      async handle({ orderId, text }, { db, reject }) {
        if (text === '') reject('NoText', 'Say something.');
        await db.query('update "Orders" set "Note" = $2 where "Id" = $1', [orderId, text]);
        return { length: text.length };
      },
    },
    'echo.it': { handle: (payload) => payload },
    'Labels.delete': { handle: ({ key }, { db }) => db.query('update "Labels" set "Name" = null where "Id" = $1', [key.Id]) },
  }`);

const send = (method, path, body?, headers?) => store.http.request(method, V4 + path, body, headers);
const read = async (path) => (await send('GET', path)).body;
const statusOf = async (...request: Parameters<typeof send>) => (await send(...request)).status;
const SHOW = { prefer: 'return=representation' };
const labels = () => store.rows('select * from "ProductLabels" order by 1, 2');

describe('an upsert', () => {
  it.each(['PUT', 'PATCH'])('by %s creates the row, and then changes it', async (method) => {
    const created = await send(method, "Customers('O''Neil%2F1')", { Name: 'Cy' });
    expect([created.status, created.body.Code]).toEqual([201, "O'Neil/1"]);
    expect(await statusOf(method, "Customers('O''Neil%2F1')", { Name: 'Di' })).toBe(204);
    expect((await store.http.get(created.headers.get('location'))).body.Name).toBe('Di');
  });

  it('is not made where the database gives the keys, the values would not do, or If-Match forbids it', async () => {
    expect(await statusOf('PUT', 'Products(9)', { Name: 'oat' })).toBe(404);
    expect(await statusOf('PATCH', "Customers('cy')", { City: 'Oslo' })).toBe(404);
    expect(await statusOf('PUT', "Customers('cy')", { Name: 'Cy' }, { 'if-match': '*' })).toBe(404);
    expect((await store.http.put('/api/Customers/cy', { Name: 'Cy' })).status).toBe(404);
  });

  it('only creates with If-None-Match: *', async () => {
    expect(await statusOf('PUT', 'Products(9)', { Name: 'oat' }, { 'if-none-match': '*' })).toBe(201);
    expect(await statusOf('PUT', 'Products(9)', { Name: 'nut' }, { 'if-none-match': '*' })).toBe(412);
  });
});

describe('an ETag', () => {
  it('is the same in reads and writes, and guards updates and deletes', async () => {
    const etag = (await send('GET', 'Orders(1)')).headers.get('etag');
    const changed = await send('PATCH', 'Orders(1)', { Note: 'a' }, { 'if-match': `"other", ${etag}` });
    expect([changed.status, changed.headers.get('etag')]).toEqual([
      204,
      (await read('Orders(1)'))['@odata.etag'],
    ]);

    const stale = { 'if-match': etag };
    expect(await statusOf('PATCH', 'Orders(1)', { Note: 'b' }, stale)).toBe(412);
    expect(await statusOf('PUT', 'Orders(1)/Note', { value: 'b' }, stale)).toBe(412);
    expect(await statusOf('PATCH', "Customers('ann')/Orders(1)", { Note: 'b' }, stale)).toBe(412);
    expect(
      await statusOf('DELETE', 'Orders(1)/Lines/$ref?$id=Lines(OrderId=1,ProductId=1)', undefined, stale),
    ).toBe(412);
    expect(await statusOf('PATCH', 'Orders(1)', { '@odata.etag': etag }, { 'odata-version': '4.01' })).toBe(
      412,
    );
    expect(await statusOf('DELETE', 'Orders(1)', undefined, stale)).toBe(412);
    expect(
      await statusOf('DELETE', 'Orders(1)', undefined, { 'if-match': changed.headers.get('etag') }),
    ).toBe(204);
  });

  it('is checked when the command is applied, so one of many racing writers wins', async () => {
    const headers = { 'if-match': (await read('Orders(1)'))['@odata.etag'] };
    const racing = Array.from({ length: 12 }, (_, n) =>
      statusOf('PATCH', 'Orders(1)', { Note: `${n}` }, { ...headers, lane: `own ${n}` }),
    );
    expect((await Promise.all(racing)).sort()).toEqual([204, ...Array(11).fill(412)]);
  });
});

describe('the answer', () => {
  it('follows Prefer: return', async () => {
    const minimal = await send('POST', 'Orders', {}, { prefer: 'return=minimal' });
    expect([minimal.status, minimal.headers.get('odata-entityid')]).toEqual([
      204,
      `${store.http.url}${V4}Orders(3)`,
    ]);
    const shown = await send('PATCH', 'Orders(3)', { Note: 'x' }, SHOW);
    expect([shown.headers.get('preference-applied'), shown.body]).toEqual([
      'return=representation',
      await read('Orders(3)'),
    ]);
  });

  it('follows $select, $expand and the format', async () => {
    const query = '?$select=Note&$expand=Customer($select=Name)';
    const created = await send('POST', `Orders${query}`, { CustomerId: 'bob', Note: 'x' });
    expect([created.status, created.body]).toEqual([201, await read(`Orders(3)${query}`)]);
    expect(created.body.Customer.Name).toBe('Bob');

    const accept = 'application/json;odata.metadata=none;IEEE754Compatible=true';
    const { body } = await send(
      'PATCH',
      "Customers('ann')",
      { Points: '9007199254740993' },
      { ...SHOW, accept },
    );
    expect([body.Points, Object.keys(body)[0]]).toEqual(['9007199254740993', 'Code']);
  });
});

describe('read-only values', () => {
  it('may be sent back as they were read, but not changed', async () => {
    const ann = await read("Customers('ann')");
    expect(await statusOf('PATCH', "Customers('ann')", { ...ann, City: 'Oslo' })).toBe(204);
    expect((await send('PATCH', "Customers('ann')", { Shout: 'HEY' })).body.error.target).toBe('Shout');
    expect(await statusOf('PUT', "Customers('ann')", { ...ann, Name: 'Anna', Shout: 'stale' })).toBe(204);
    expect(await read("Customers('ann')")).toMatchObject({ City: null, Shout: 'ANNA' });
  });
});

describe('a single property', () => {
  it('is set, cleared and added to', async () => {
    expect((await send('PUT', "Customers('ann')/City", { value: 'Oslo' }, SHOW)).body.value).toBe('Oslo');
    expect(await statusOf('DELETE', 'Orders(1)/Customer/City')).toBe(204);
    await Promise.all(
      ['a', 'b'].map((value) => send('POST', "Customers('ann')/Tags", { value }, { lane: value })),
    );
    const { City, Tags } = await read("Customers('ann')");
    expect([City, Tags.sort()]).toEqual([null, ['a', 'b']]);
  });

  it('takes bytes and text through $value', async () => {
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    for (const type of ['image/png', 'text/plain']) {
      expect(await statusOf('PUT', "Customers('ann')/Logo/$value", bytes, { 'content-type': type })).toBe(
        204,
      );
      expect(await store.sql(`select "Logo" from "Customers" where "Code" = 'ann'`)).toEqual([
        { Logo: bytes },
      ]);
    }
    const text = { 'content-type': 'text/plain' };
    await send('PUT', "Customers('ann')/City/$value", '007 Å', text);
    await send('PUT', 'Lines(OrderId=1,ProductId=1)/Quantity/$value', '7', text);
    expect([(await read("Customers('ann')")).City, (await store.lines())[0]]).toEqual(['007 Å', '1 1 7']);
  });
});

describe('a deep insert', () => {
  it('hands generated keys down and up, and answers with all of it', async () => {
    const { status, body } = await send('POST', 'Orders', {
      Customer: { Code: 'cy', Name: 'Cy' },
      Receipts: { Text: 'thanks' },
      Lines: [
        { OrderId: 0, 'Product@odata.bind': `${store.http.url}${V4}Products(2)` },
        { Quantity: 3, Product: { Name: 'oat', Labels: [{ Name: 'raw' }, { '@id': 'Labels(2)' }] } },
      ],
    });
    expect([status, body]).toMatchObject([
      201,
      {
        Id: 3,
        CustomerId: 'cy',
        Receipts: { OrderId: 3 },
        Lines: [{ ProductId: 2 }, { Product: { Id: 4 } }],
      },
    ]);
    expect((await store.lines()).slice(3)).toEqual(['3 2 1', '3 4 3']);
    expect(await labels()).toEqual(['1 1', '4 2', '4 3']);
  });

  it('lists every bad field, at every depth', async () => {
    const { body } = await send('POST', 'Orders', {
      Note: 1,
      Lines: [{ ProductId: 1 }, { Quantity: 'x', Product: {} }],
    });
    expect(body.error.details.map(({ target }) => target)).toEqual([
      'Note',
      'Lines/1/Quantity',
      'Lines/1/Product/Name',
    ]);
  });

  it('creates under a navigation', async () => {
    const line = await send('POST', "Customers('bob')/Orders(2)/Lines", { ProductId: 3 });
    expect([line.status, line.headers.get('location')]).toEqual([
      201,
      `${store.http.url}${V4}Lines(OrderId=2,ProductId=3)`,
    ]);
    expect((await store.http.post('/api/Products/2/Labels', { Name: 'raw' })).body).toEqual({
      Id: 3,
      Name: 'raw',
    });
    expect(await labels()).toEqual(['1 1', '2 3']);
  });
});

describe('a deep update', () => {
  it('makes a collection just what is given, and deletes the parts that are left out', async () => {
    expect(
      await statusOf('PATCH', 'Orders(1)', { Lines: [{ ProductId: 2, Quantity: 9 }, { ProductId: 3 }] }),
    ).toBe(204);
    expect(await store.lines()).toEqual(['1 2 9', '1 3 1', '2 1 5']);
  });

  it('only unlinks what can stand alone', async () => {
    await send('PATCH', "Customers('ann')", { Orders: [{ Id: 2 }] });
    expect(await store.rows('select "CustomerId" from "Orders" order by "Id"')).toEqual(['null', 'ann']);
    await send('PATCH', 'Products(1)', { Labels: [{ Id: 2 }] });
    expect([await labels(), (await read('Labels')).value.length]).toEqual([['1 2'], 2]);
  });

  it('applies a delta, and leaves the rest', async () => {
    const delta = [
      { '@removed': { reason: 'deleted' }, '@id': 'Lines(OrderId=1,ProductId=1)' },
      { ProductId: 3 },
    ];
    expect(await statusOf('PATCH', 'Orders(1)', { 'Lines@delta': delta })).toBe(204);
    expect(await store.lines()).toEqual(['1 2 2', '1 3 1', '2 1 5']);
    await send('PATCH', 'Products', {
      value: [{ Id: 1, Price: 9 }, { Name: 'oat' }, { '@removed': {}, Id: 4 }],
    });
    expect(await store.rows('select "Price" from "Products" order by "Id"')).toEqual([
      '9.00',
      '3.00',
      '4.00',
    ]);
  });

  it('takes back what was read, even one page of a collection, and loses nothing', async () => {
    const before = await store.snapshot();
    const { body } = await send(
      'GET',
      'Orders(1)?$expand=Customer,Receipts,Lines($expand=Product)',
      undefined,
      { prefer: 'odata.maxpagesize=1' },
    );
    expect(body.Lines).toHaveLength(1);
    expect(await statusOf('PUT', 'Orders(1)', body)).toBe(204);
    expect(await store.snapshot()).toEqual(before);
  });
});

describe('references', () => {
  it('are set and cleared on a to-one', async () => {
    const customer = async () => (await read('Orders(1)')).CustomerId;
    await send('PUT', 'Orders(1)/Customer/$ref', { '@odata.id': "Customers('bob')" });
    expect(await customer()).toBe('bob');
    await send('DELETE', 'Orders(1)/Customer/$ref');
    expect(await customer()).toBeNull();
    await send('PATCH', 'Orders(1)', { 'Customer@odata.bind': "/odata/v4/Customers('ann')" });
    expect(await customer()).toBe('ann');
  });

  it('are added, replaced and removed on a many-to-many', async () => {
    for (const id of [1, 2, 2])
      expect(await statusOf('POST', 'Products(1)/Labels/$ref', { '@odata.id': `Labels(${id})` })).toBe(204);
    expect(await labels()).toEqual(['1 1', '1 2']);
    await send('PUT', 'Labels(1)/Products/$ref', {
      value: [{ '@id': 'Products(2)' }, { '@id': 'Products(3)' }],
    });
    expect(await labels()).toEqual(['1 2', '2 1', '3 1']);
    await send('DELETE', 'Products(1)/Labels/$ref?$id=../../Labels(2)');
    await send('DELETE', 'Products(2)/Labels(1)/$ref');
    await store.http.delete('/api/Labels/1/Products/3');
    expect([await labels(), (await read('Products')).value.length]).toEqual([[], 3]);
  });

  it('go through a link table that has no key', async () => {
    await send('PATCH', "Customers('ann')", { 'Products@odata.bind': ['Products(1)', 'Products(2)'] });
    await send('DELETE', "Customers('ann')/Products(1)/$ref");
    expect(await store.rows('select * from "Favourites"')).toEqual(['ann 2']);
  });
});

describe('$each', () => {
  it('updates and deletes the rows that match', async () => {
    expect(await statusOf('PATCH', "Lines/$filter(@f)/$each?@f=Product/Name eq 'tea'", { Quantity: 7 })).toBe(
      204,
    );
    expect(await statusOf('DELETE', 'Orders(1)/Lines/$filter(Quantity lt 7)/$each')).toBe(204);
    expect(await store.lines()).toEqual(['1 1 7', '2 1 7']);
    await send('PATCH', 'Products/$filter(Price gt 2)/$each', { 'Labels@odata.bind': ['Labels(2)'] });
    expect(await labels()).toEqual(['1 1', '2 2', '3 2']);
  });

  it('deletes rows that refer to each other, and refuses more than the limit', async () => {
    await store.sql(
      'insert into "Folders" ("ParentId") select nullif(n - 1, 0) from generate_series(1, 41) n',
    );
    expect((await send('DELETE', 'Folders/$each')).body.error.message).toMatch(
      /40 rows \(limits.rowsPerWrite\)/,
    );
    expect(await statusOf('DELETE', 'Folders/$filter(Id gt 1)/$each')).toBe(204);
    expect(await store.rows('select "Id" from "Folders"')).toEqual(['1']);
  });
});

describe("the user's commands", () => {
  it('are actions', async () => {
    expect((await send('POST', 'Note', { orderId: 1, text: 'hi' })).body.value).toEqual({ length: 2 });
    const ieee754 = { 'content-type': 'application/json;IEEE754Compatible=true' };
    expect(await statusOf('POST', 'Laneway.Note', { orderId: '1', text: 'ho' }, ieee754)).toBe(200);
    expect((await read('Orders(1)')).Note).toBe('ho');
    expect((await send('POST', 'echo_it', { payload: [1] })).body.value).toEqual([1]);
    expect(await statusOf('POST', 'echo_it')).toBe(204);
  });

  it('take the place of a built-in of their name', async () => {
    expect(await statusOf('DELETE', 'Labels(2)')).toBe(204);
    expect((await read('Labels(2)')).Name).toBeNull();
  });
});

it('stores nothing of a write whose filter is faulty', async () => {
  expect(
    await statusOf('DELETE', 'Orders/$filter(Nope eq 1)/$each', undefined, { prefer: 'respond-async' }),
  ).toBe(400);
});

it('takes the method from X-HTTP-Method', async () => {
  expect(await statusOf('POST', 'Orders(1)', { Note: 'x' }, { 'x-http-method': 'MERGE' })).toBe(204);
  expect(await read('Orders(1)')).toMatchObject({ CustomerId: 'ann', Note: 'x' });
});

it.each([
  ['PATCH', 'Orders(1)', { Lines: [] }, 'Orders/1'],
  ['POST', 'Orders(1)/Lines', { ProductId: 3 }, 'Orders/1'],
  ['PATCH', 'Orders(1)/Lines(OrderId=1,ProductId=2)', {}, 'Lines/1,2'],
  ['PUT', 'Orders(2)/Note', { value: 'x' }, 'Orders/2'],
  ['POST', 'Customers', { Code: 'cy', Name: 'Cy', Orders: [{}] }, 'Customers/cy'],
  ['POST', 'Note', { orderId: 2, text: 'x' }, 'Orders/2'],
  ['PATCH', 'Orders/$each', { Note: 'x' }, null],
])('queues %s %s in the lane of the entity that it addresses', async (method, path, body, lane) => {
  const { status, body: command } = await send(method, path, body, { prefer: 'respond-async' });
  expect([status, command.lane]).toEqual([202, lane]);
  expect((await store.http.get(`/commands/${command.id}`, { prefer: 'wait=20' })).body.state).toBe('applied');
});

it.each([
  [
    'POST',
    'Orders',
    { Lines: [{ ProductId: 1 }, { ProductId: 2, Quantity: 0 }] },
    400,
    /^Lines\/1: The check/,
  ],
  ['POST', 'Orders', { Lines: [{ ProductId: 9 }] }, 409, /Lines\/0: ProductId must refer/],
  ['POST', 'Orders', { Lines: {} }, 400, /Lines must be an array/],
  ['POST', 'Orders', { Lines: Array(40).fill({}) }, 400, /rowsPerWrite/],
  ['POST', 'Orders', { 'Customer@odata.bind': "Customers('no')" }, 400, /no such row/],
  ['POST', 'Orders', { 'Customer@odata.bind': 'Products(1)' }, 400, /entity of Customers/],
  ['POST', 'Orders', { 'Custmer@odata.bind': "Customers('ann')" }, 400, /no property 'Custmer@odata.bind'/],
  ['POST', 'Orders', { CustomerId: 'bob', 'Customer@odata.bind': "Customers('ann')" }, 400, /does not agree/],
  ['POST', 'Orders', { '@odata.type': '#Laneway.Products' }, 400, /#Laneway.Orders/],
  ['POST', 'Orders?$expand=Nope', {}, 400, /Nope/],
  ['POST', 'Orders?$format=atom', {}, 406, /application\/json/],
  ['POST', 'Orders(9)/Lines', { ProductId: 1 }, 404, /Orders has no row/],
  ['POST', 'Orders(1)/Lines', { OrderId: 2, ProductId: 3 }, 400, /does not agree/],
  ['POST', 'Orders(1)/Customer', {}, 405, /PATCH/],
  ['POST', 'Products(1)/Invoices', {}, 404, /no property/],
  ['POST', 'Invoices', { OrderId: 9 }, 409, /OrderId must refer/],
  ['POST', '$metadata', {}, 405, /only be read/],
  ['POST', 'Note', { orderId: 'x' }, 400, /orderId.*text/],
  ['POST', 'Note', { orderId: 1, text: '' }, 422, /Say something/],
  ['PUT', 'Note', {}, 405, /action/],
  ['PATCH', "Customers('bob')/Orders(1)", { Note: 'x' }, 404, /no row/],
  [
    'PATCH',
    'Orders(1)',
    { Note: 'x', Lines: [{ ProductId: 1, '@etag': 'W/"0"', Quantity: 2 }] },
    412,
    /Lines\/0/,
  ],
  [
    'PATCH',
    'Orders(2)',
    { 'Lines@delta': [{ '@removed': {}, '@id': 'Lines(OrderId=1,ProductId=2)' }] },
    404,
    /Lines has no row/,
  ],
  ['PATCH', 'Orders(1)', { Lines: [{ '@removed': {}, ProductId: 1 }] }, 400, /only in a @delta/],
  ['PATCH', 'Lines(OrderId=1,ProductId=1)', { Order: null }, 400, /Order must not be null/],
  ['PATCH', "Customers('ann')", { Orders: [{ Id: 9 }] }, 400, /Orders\/0: Orders has no such row/],
  ['PATCH', 'Lines/$each', { Quantity: 0 }, 400, /check/],
  ['PATCH', 'Orders/$each', { Id: 1 }, 400, /key/],
  ['PATCH', 'Orders/$filter(Nope eq 1)/$each', {}, 400, /Nope/],
  ['PATCH', 'Orders/$filter(1 div (Id sub 1) eq 1)/$each', {}, 400, /division/],
  ['PUT', 'Orders(1)/Note', { Note: 'x' }, 400, /"value"/],
  ['DELETE', "Customers('ann')/Name", undefined, 400, /must not be null/],
  ['DELETE', 'Orders?$filter=Id eq 1', undefined, 405, /POST/],
  ['DELETE', 'Orders(1)?$filter=Id eq 2', undefined, 400, /\$filter has no meaning/],
  ['DELETE', 'Orders/$each?$top=1', undefined, 400, /\$top has no meaning/],
  ['DELETE', 'Orders(1)/Lines/$ref', undefined, 400, /cannot do without/],
  ['DELETE', 'Products(1)/Labels(2)/$ref', undefined, 404, /no row/],
  ['DELETE', 'Labels/$each', undefined, 400, /handler of its own/],
  ['POST', "Customers('ann')/Tags?$index=0", { value: 'x' }, 501, /\$index/],
])('refuses %s %s %j with a %i, and changes nothing', async (method, path, body, status, message) => {
  const before = await store.snapshot();
  const answer = await send(method, path, body);
  expect([answer.status, answer.body.error.message]).toEqual([status, expect.stringMatching(message)]);
  expect(await store.snapshot()).toEqual(before);
});

it('answers any body with a write or a refusal, never with a failure', async () => {
  const names = [
    'Id',
    'Code',
    'Name',
    'ProductId',
    'OrderId',
    'Quantity',
    'Tags',
    'Shout',
    'value',
    'constructor',
    '@id',
    '@removed',
    '@etag',
  ];
  const navigations = ['Lines', 'Product', 'Customer', 'Orders', 'Labels', 'Products', 'Receipts'];
  const name = fc.constantFrom(
    ...names,
    ...navigations.flatMap((one) => [one, one, `${one}@delta`, `${one}@odata.bind`]),
  );
  const leaf = fc.constantFrom(
    null,
    1,
    2,
    1.5,
    true,
    '',
    'ann',
    '$1',
    '%',
    'Products(1)',
    'Orders(2)',
    'Labels(2)',
    'Orders(1)/Customer',
  );
  const { entity } = fc.letrec((tie) => ({
    entity: fc.dictionary(name, tie('value'), { maxKeys: 2 }),
    value: fc.oneof({ maxDepth: 3 }, leaf, tie('entity'), fc.array(tie('value'), { maxLength: 2 })),
  }));
  const paths = [
    'Orders',
    'Orders(1)',
    "Customers('ann')",
    'Products(1)',
    'Orders(1)/Lines',
    'Products(1)/Labels/$ref',
    'Products/$each',
  ];
  const requests = fc.sample(
    fc.tuple(fc.constantFrom('POST', 'PATCH', 'PUT'), fc.constantFrom(...paths), entity),
    { seed: 3, numRuns: 300 },
  );

  const statuses = new Set();
  for (const request of requests) {
    const status = await statusOf(...request);
    expect([request, status < 500]).toEqual([request, true]);
    statuses.add(status);
  }
  expect([...statuses]).toEqual(expect.arrayContaining([201, 204, 400]));
});
