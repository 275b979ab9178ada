import { useStore, V4 } from './store.js';

const ANN = 'key-of-ann-0123456789';
const MAILBOX = 'key-of-mailbox-0123456789';

const store = useStore(`
  auth: { apiKeys: [{ key: '${ANN}', sub: 'ann', roles: ['customer'] }, { key: '${MAILBOX}', sub: 'mailbox', roles: ['dropper'] }] },
  commands: { Purge: { handle() {} } },
  sets: {
    Customers: { hide: ['Points'], access: { customer: { actions: ['read', 'update'], rows: 'Code eq @caller.sub' } } },
    Orders: {
      access: {
        customer: { actions: ['read', 'create', 'update', 'delete'], rows: 'CustomerId eq @caller.sub' },
        dropper: { actions: ['create', 'update'] },
      },
    },
    Lines: {
      validate: z.object({ Quantity: z.number().max(10) }),
      access: {
        customer: { actions: ['read', 'create', 'update', 'delete'], rows: 'Order/CustomerId eq @caller.sub and Quantity ne 2' },
        dropper: { actions: ['create'] },
      },
    },
    Products: { access: { customer: { actions: ['read'], rows: "Name ne 'rye'" } } },
    Labels: { access: { customer: { actions: ['read'] } } },
  }`);

const send = (method, path, body?, headers?) => store.http.as(ANN).request(method, V4 + path, body, headers);

it('lets a caller write deeply within their rows', async () => {
  expect(
    (await send('POST', "Customers('ann')/Orders", { Lines: [{ 'Product@odata.bind': 'Products(1)' }] }))
      .status,
  ).toBe(201);
  expect((await store.lines()).at(-1)).toBe('3 1 1');
});

it('leaves alone the rows that the caller cannot see, in $each and in a whole collection', async () => {
  await send('PATCH', 'Lines/$each', { Quantity: 9 });
  expect(await store.lines()).toEqual(['1 1 9', '1 2 2', '2 1 5']);
  await send('PATCH', 'Orders(1)', { Lines: [] });
  expect(await store.lines()).toEqual(['1 2 2', '2 1 5']);
});

it('gives one who may only write nothing but keys, and no way to test an ETag', async () => {
  const mailbox = store.http.as(MAILBOX);
  const created = await mailbox.post(`${V4}Orders`, { Note: 'x', Lines: [{ ProductId: 1 }] });
  expect(created.body).toEqual({
    '@odata.context': expect.any(String),
    Id: 3,
    Lines: [{ OrderId: 3, ProductId: 1 }],
  });
  const etag = (await send('GET', 'Orders(1)')).headers.get('etag');
  expect((await mailbox.patch(`${V4}Orders(1)`, {}, { 'if-match': etag })).status).toBe(412);
  expect((await mailbox.patch(`${V4}Orders/$filter(Note eq 'x')/$each`, {})).status).toBe(403);
});

it.each([
  ['POST', 'Orders', { CustomerId: 'ann', Lines: [{ ProductId: 1, Quantity: 11 }] }, 400],
  ['POST', 'Orders', { CustomerId: 'ann', Lines: [{ ProductId: 1, Quantity: 2 }] }, 403],
  ['POST', 'Orders', { CustomerId: 'ann', Lines: [{ Product: { Name: 'oat' } }] }, 403],
  ['POST', 'Orders', { CustomerId: 'ann', Invoices: [{ Nope: 1 }] }, 403],
  ['POST', 'Orders', { 'Customer@odata.bind': "Customers('bob')" }, 400],
  ['POST', 'Orders(2)/Lines', { ProductId: 2 }, 404],
  ['POST', 'Orders(1)/Lines', { 'Product@odata.bind': 'Products(3)' }, 400],
  ['POST', "Customers('ann')/Orders/$ref", { '@id': 'Orders(2)' }, 400],
  ['POST', 'Products(2)/Labels/$ref', { '@id': 'Labels(1)' }, 403],
  ['POST', 'Purge', {}, 403],
  ['PATCH', "Customers('ann')", { 'Orders@delta': [{ Id: 2, Note: 'mine' }] }, 400],
  ['PATCH', "Customers('ann')", { Orders: [] }, 403],
  ['PATCH', 'Orders(1)', { Customer: { Code: 'ann', Points: 1 } }, 400],
  ['PATCH', 'Orders(1)', { 'Lines@delta': [{ ProductId: 1, Product: { Id: 1, Price: 0 } }] }, 403],
  ['PATCH', 'Orders(2)', { Note: 'x' }, 404, { 'if-match': 'W/"0"' }],
  ['PATCH', 'Lines/$each', { Quantity: 11 }, 400],
  ['PATCH', 'Orders/$each', { CustomerId: 'bob' }, 403],
  ['PATCH', 'Customers/$filter(Points eq null)/$each', {}, 400],
  ['PUT', "Customers('cy')", { Name: 'Cy' }, 404],
  ['PUT', 'Lines(OrderId=2,ProductId=2)', {}, 403],
  ['PUT', 'Lines(OrderId=1,ProductId=1)/Quantity', { value: 11 }, 400],
  ['PUT', "Customers('ann')/Points", { value: 1 }, 404],
  ['DELETE', 'Orders(1)/Customer/$ref', undefined, 403],
  ['DELETE', 'Products(1)/Labels(1)/$ref', undefined, 403],
  ['DELETE', 'Products/$each', undefined, 403],
])(
  'refuses %s %s %j with a %i, alone, in a batch and as a command',
  async (method, url, body, status, ...[headers]) => {
    const before = await store.snapshot();
    expect((await send(method, url, body, headers)).status).toBe(status);

    const group = [
      { method: 'PATCH', url: 'Orders(1)', body: { Note: 'x' } },
      { method, url, body },
    ];
    const requests = group.map((request, index) => ({ ...request, id: `${index}`, atomicityGroup: 'g' }));
    expect((await send('POST', '$batch', { requests })).body.responses.map((one) => one.status)).toEqual([
      424,
      status,
    ]);

    const command = await store.http
      .as(ANN)
      .post('/commands', { type: '$changeset', payload: { changes: group } }, { prefer: 'wait=20' });
    expect(command.body.error.status ?? command.status).toBe(status);
    expect(await store.snapshot()).toEqual(before);
  },
);

it("runs a batch's reads as the batch's caller, whatever a part says", async () => {
  const requests = [
    { id: '1', method: 'get', url: 'Orders(2)', headers: { authorization: `Bearer ${MAILBOX}` } },
  ];
  expect((await send('POST', '$batch', { requests })).body.responses[0].status).toBe(404);
});
