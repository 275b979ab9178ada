import { useStore, V4 } from './store.js';

const store = useStore(`
  limits: { commandsPerRequest: 8, responseBytes: 4000 },
  commands: {
    Stamp: {
      lane: ({ orderId }) => 'Orders/' + orderId,
      async handle({ orderId, refuse }, { db, reject, id }) {
        if (refuse) reject('Refused', 'No.');
        await db.query('update "Orders" set "Note" = $2 where "Id" = $1', [orderId, id]);
        return id;
      },
    },
  }`);

const post = (body, headers?) => store.http.post(`${V4}$batch`, body, headers);
const statusesOf = ({ text }) => [...text.matchAll(/^HTTP\/1.1 (\d+)/gm)].map(([, status]) => Number(status));

const mixed = (boundary, parts) =>
  `${parts.map((part) => `--${boundary}\r\n${part}\r\n`).join('')}--${boundary}--\r\n`;
const changeSet = (...parts) =>
  `Content-Type: multipart/mixed; boundary="change set"\r\n\r\n${mixed('change set', parts)}`;
const multipart = (parts, headers = {}) =>
  post(mixed('b', parts), { 'content-type': 'multipart/mixed;boundary=b', ...headers });

function http(line, body?, id?) {
  const mime = `Content-Type: application/http\r\n${id ? `Content-ID: ${id}\r\n` : ''}`;
  return `${mime}\r\n${line} HTTP/1.1\r\nContent-Type: application/json\r\n\r\n${body ? JSON.stringify(body) : ''}`;
}

async function json(requests, headers?) {
  const numbered = requests.map(([method, url, more], index) => ({
    id: `${index + 1}`,
    method,
    url,
    ...more,
  }));
  return (await post({ requests: numbered }, headers)).body.responses;
}

describe('a multipart batch', () => {
  it('runs reads and change sets in order, with references by Content-ID', async () => {
    const answer = await multipart([
      http(`GET ${store.http.url}${V4}Orders/$count`),
      changeSet(
        http('POST Products', { Name: 'smørbrød' }, 'p'),
        http(`POST ${V4}Orders`, {}, '1'),
        http('POST $1/Lines', { 'Product@odata.bind': '$p' }, '2'),
        http('PATCH $1/Lines/$each', { Quantity: 4 }, '3'),
      ),
      http('GET $1/Lines?$filter=Quantity eq 4&$expand=Product'),
    ]);
    expect([answer.status, statusesOf(answer)]).toEqual([200, [200, 201, 201, 201, 204, 200]]);
    expect(answer.text).toMatch(
      /boundary=changesetresponse_.*Content-ID: 2\r\n.*Location: \S+Lines\(OrderId=3,ProductId=4\).*"Quantity":4.*smørbrød/s,
    );
    expect(
      await store.rows(
        `select count(distinct xmin::text) from (select xmin from "Lines" where "OrderId" = 3 union all select xmin from "Products" where "Id" = 4) t`,
      ),
    ).toEqual(['1']);
  });

  it('undoes a change set that fails, gives its one error, and stops unless told to go on', async () => {
    const before = await store.snapshot();
    const parts = [
      changeSet(http('DELETE Orders(1)', undefined, 'a'), http('POST Products', { Name: 'tea' }, 'b')),
      http('GET Orders(1)'),
    ];
    const stopped = await multipart(parts);
    expect([statusesOf(stopped), stopped.text]).toEqual([[409], expect.stringContaining('Content-ID: b')]);

    const continued = await multipart(parts, { prefer: 'odata.continue-on-error' });
    expect([statusesOf(continued), continued.headers.get('preference-applied')]).toEqual([
      [409, 200],
      'odata.continue-on-error',
    ]);
    expect(await store.snapshot()).toEqual(before);
  });

  it('checks a deferred constraint at the end of its change set', async () => {
    const invoice = http('POST Invoices', { OrderId: 7 });
    expect(statusesOf(await multipart([changeSet(invoice, http('POST Orders', { Id: 8 }))]))).toEqual([409]);
    expect(statusesOf(await multipart([changeSet(invoice, http('POST Orders', { Id: 7 }))]))).toEqual([
      201, 201,
    ]);
  });

  it('keeps bytes as they are, and takes bare line feeds, a preamble and text like its boundary', async () => {
    const bytes = Buffer.from('\xff\x00\r\n--bb\r\n\x80', 'latin1');
    const head =
      "preamble\n--b \ncontent-type: application/http\n\nPUT Customers('ann')/Logo/$value\ncontent-type: image/png\n\n";
    await post(Buffer.concat([Buffer.from(head), bytes, Buffer.from('\n--b--')]), {
      'content-type': 'multipart/mixed; boundary=b',
    });
    expect(await store.sql(`select "Logo" from "Customers" where "Code" = 'ann'`)).toEqual([{ Logo: bytes }]);
  });

  it.each([
    ['a read in a change set', [changeSet(http('GET Orders'))], 400],
    ['a reference to nothing', [changeSet(http('POST $9/Lines', {}))], 400],
    ['another batch', [http('POST $batch', { requests: [] })], 400],
    ['a route outside the service', [http('GET /admin/commands')], 404],
    ['an unknown method', [http('TRACE Orders')], 400],
  ])('refuses the part for %s', async (_name, parts, status) => {
    expect(statusesOf(await multipart(parts))).toEqual([status]);
  });

  it.each([
    ['is cut short', mixed('b', [http('DELETE Orders(1)'), http('GET Orders')]).slice(0, -8), /does not end/],
    [
      'has a part that is no request',
      mixed('b', [http('DELETE Orders(1)'), 'Content-Type: text/plain\r\n\r\nhi']),
      /application\/http/,
    ],
    [
      'has too many parts',
      mixed('b', [http('DELETE Orders(1)'), changeSet(...Array(8).fill(http('POST Orders', {})))]),
      /commandsPerRequest/,
    ],
  ])('runs nothing of a batch that %s', async (_name, body, message) => {
    const answer = await post(body, { 'content-type': 'multipart/mixed; boundary=b' });
    expect([answer.status, answer.body.error.message]).toEqual([400, expect.stringMatching(message)]);
    expect(await store.lines()).toHaveLength(3);
  });
});

describe('a JSON batch', () => {
  it('refers to earlier requests in URLs, binds and If-Match, and keeps every digit', async () => {
    const responses = await json([
      ['post', 'Customers', { body: { Code: 'cy', Name: 'Cy' } }],
      ['post', 'Orders', { dependsOn: ['1'], body: { 'Customer@odata.bind': '$1' } }],
      ['patch', '$2', { dependsOn: ['2'], headers: { 'If-Match': '$2' }, body: { Note: '$1' } }],
      ['put', '$1/Logo/$value', { headers: { 'content-type': 'image/png' }, body: '-_8' }],
      ['get', '$1/Logo/$value'],
      ['get', '$2/Note/$value'],
    ]);
    expect(responses.map(({ status }) => status)).toEqual([201, 201, 204, 204, 200, 200]);
    expect([responses[1].body.CustomerId, responses[4].body, responses[5].body]).toEqual(['cy', '-_8', '$1']);

    const exact = `{"requests":[{"id":"1","method":"post","url":"Customers","body":{"Code":"di","Name":"Di","Points":9007199254740993}}]}`;
    expect((await post(exact)).text).toContain('"Points":9007199254740993');
  });

  it('fails a group as one, then what depends on it, and goes on with the rest', async () => {
    const requests = [
      ['delete', 'Orders(1)', { atomicityGroup: 'g' }],
      ['patch', 'Orders(9)', { atomicityGroup: 'g', body: {} }],
      ['get', 'Orders(2)', { dependsOn: ['g'] }],
      ['get', 'Orders(2)', { dependsOn: ['1'] }],
      ['get', 'Orders(1)'],
    ];
    expect((await json(requests)).map(({ status }) => status)).toEqual([424, 404, 424, 424, 200]);
    expect(await json(requests, { prefer: 'continue-on-error=false' })).toHaveLength(2);
  });

  it("runs actions in their group's transaction, each with an id of its own", async () => {
    const stamp = (body) => ['post', 'Stamp', { atomicityGroup: 'g', body }];
    const statuses = async (...requests) => (await json(requests)).map(({ status }) => status);
    expect(await statuses(stamp({ orderId: 1 }), stamp({ orderId: 1, refuse: true }))).toEqual([424, 422]);
    expect(await statuses(stamp({ orderId: 1 }), stamp({ orderId: 2 }))).toEqual([424, 501]);
    expect(await store.rows('select count("Note") from "Orders"')).toEqual(['0']);

    const [first, second] = await json([stamp({ orderId: 1 }), stamp({ orderId: 1 })]);
    expect(first.body.value).not.toBe(second.body.value);
    expect(await store.rows('select "Note" from "Orders" where "Id" = 1')).toEqual([second.body.value]);
  });

  it('queues a group in one lane', async () => {
    const patch = (lane) => [
      'patch',
      'Orders(1)',
      { atomicityGroup: 'g', body: {}, headers: { lane, prefer: 'respond-async' } },
    ];
    expect((await json([patch('一'), patch('二')]))[1].status).toBe(400);
    const [{ body }] = await json([patch('一'), patch('一')]);
    expect((await store.http.get(`/commands/${body.id}`, { prefer: 'wait=20' })).body).toMatchObject({
      lane: '一',
      state: 'applied',
    });
  });

  it('writes nothing twice when it is sent again with its Idempotency-Key', async () => {
    const requests = [
      ['post', 'Orders', { body: {} }],
      ...Array(2).fill(['post', 'Orders', { atomicityGroup: 'g', body: {} }]),
    ];
    const first = await json(requests, { 'idempotency-key': 'once' });
    expect(await json(requests, { 'idempotency-key': 'once' })).toEqual(first);
    expect(await store.rows('select count(*) from "Orders"')).toEqual(['5']);
  });

  it('stops once its answer has passed the limit, and says what was not run', async () => {
    await store.sql(`update "Orders" set "Note" = repeat('x', 2500)`);
    const responses = await json([
      ['get', 'Orders(1)'],
      ['get', 'Orders(2)'],
      ['delete', 'Orders(1)'],
      ['get', 'Orders(2)'],
    ]);
    expect(responses.map(({ status }) => status)).toEqual([200, 200, 400]);
    expect(await store.lines()).toHaveLength(3);
  });

  const remove = { id: '1', method: 'delete', url: 'Orders(1)' };
  it.each([
    [[remove, remove], 400, /id of two/],
    [[{ ...remove, dependsOn: ['2'] }], 400, /does not come before/],
    [[{ ...remove, atomicitygroup: 'g' }], 400, /no member/],
    [
      [
        { ...remove, atomicityGroup: 'g' },
        { ...remove, id: '2' },
        { ...remove, id: '3', atomicityGroup: 'g' },
      ],
      400,
      /side by side/,
    ],
    [[remove, { id: '2' }], 400, /requests\/1\/method/],
    [[{ ...remove, if: 'true' }], 501, /'if'/],
  ])('runs nothing of %j', async (requests, status, message) => {
    const answer = await post({ requests });
    expect([answer.status, answer.body.error.message]).toEqual([status, expect.stringMatching(message)]);
    expect(await store.lines()).toHaveLength(3);
  });
});

it('refuses a part whose headers are longer than a request may have, and serves the others', async () => {
  const read = (length) => [
    'GET',
    'Orders?$top=0',
    { headers: { 'if-none-match': `"${'x'.repeat(length)}"` } },
  ];
  const responses = await json([read(16_000), read(17_000), read(1)]);
  expect(responses.map(({ status }) => status)).toEqual([200, 431, 200]);
  expect(responses[1].body.error.code).toBe('HeadersTooLarge');
});
