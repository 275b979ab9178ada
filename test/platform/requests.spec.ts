import { once } from 'node:events';
import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import { type Answer, rawRequest, type Stack, startStack, waitFor } from '../harness/index.js';

let stack: Stack;
beforeAll(async () => {
  const config = `export default { errorLog: { reportsPerMinute: 1000 }, cors: { origins: ['https://app.example'] },
    allowedHosts: ['Gateway.internal'] };`;
  stack = await startStack({ config, services: ['gateway'] });
});

const raw = (...head: string[]) => rawRequest(stack.gateway.port, ...head);

function expectFailure({ status, body }: Pick<Answer, 'status' | 'body'>, expected: string, message: RegExp) {
  expect(`${status} ${body.error.code}`).toBe(expected);
  expect(body.error).toMatchObject({
    message: expect.stringMatching(message),
    details: [],
    requestId: expect.any(String),
  });
}

describe('a body', () => {
  const json = (id: string) => JSON.stringify({ message: `${id} café €` });
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');

  test.each([
    ['UTF-8 with a mark', '', (text: string) => Buffer.from(`\uFEFF${text}`)],
    ['UTF-8 called ASCII', '; charset=us-ascii', (text: string) => Buffer.from(text)],
    ['UTF-16 with a mark', '; charset=utf-8', (text: string) => utf16(`\uFEFF${text}`)],
    ['UTF-16BE with a mark', '; charset=utf-16', (text: string) => utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16 with no mark', '', utf16],
    [
      'Windows-1252',
      ';odata.metadata=minimal;CHARSET="Windows-1252"',
      (text: string) => Buffer.from(text.replace('€', '\x80'), 'latin1'),
    ],
  ])('in %s is read rightly', async (name, parameters, encode) => {
    const answer = await stack.http.post('/errors', encode(json(name)), {
      'content-type': `Application/JSON${parameters}`,
    });
    expect(answer.status).toBe(202);
    const find = 'select message from laneway.errors where $1 = any (request_ids)';
    const stored = await waitFor(
      async () => (await stack.sql(find, [answer.headers.get('x-request-id')]))[0],
    );
    expect(stored.message).toBe(`${name} café €`);
  });

  test.each([
    ['{"message":', {}, '400 MalformedJson', /not valid JSON/],
    [Buffer.from(json('x'), 'latin1'), {}, '400 MalformedText', /not valid UTF-8.*charset/],
    ['{"message":"\\u0000"}', {}, '400 InvalidValue', /NUL/],
    ['['.repeat(65) + ']'.repeat(65), {}, '400 LimitExceeded', /limits.nesting/],
    ['{}', { 'content-type': 'application/json; charset=klingon' }, '415 UnsupportedMediaType', /klingon/],
    [Buffer.from('fffe00007b000000', 'hex'), {}, '415 UnsupportedMediaType', /utf-32/],
    [
      'a=1',
      { 'content-type': 'application/x-www-form-urlencoded' },
      '415 UnsupportedMediaType',
      /application\/json/,
    ],
    ['{}', { 'content-type': 'json' }, '415 UnsupportedMediaType', /'json'/],
    [gzipSync('{}'), { 'content-encoding': 'gzip' }, '415 UnsupportedMediaType', /gzip/],
    [' '.repeat(8_000_000), {}, '413 BodyTooLarge', /32768 bytes \(errorLog.reportBytes\)/],
  ])('that cannot be read is refused with the cause (%#)', async (body, headers, expected, message) => {
    expectFailure(await stack.http.post('/errors', body, headers), expected, message);
  });

  test('past the general limit is refused before it is sent', async () => {
    const head = ['POST /admin/sign-out HTTP/1.1', 'Host: localhost', 'Content-Type: application/json'];
    expectFailure(
      await raw(...head, 'Content-Length: 4194305'),
      '413 BodyTooLarge',
      /4194304 bytes \(limits.bodyBytes\)/,
    );
  });

  test('that is empty is no body, whatever its type', async () => {
    const headers = { 'content-type': 'application/json' };
    expect((await stack.http.post('/admin/sign-out', '', headers)).status).toBe(204);
    expect((await stack.http.get('/admin/sign-in', headers)).status).toBe(303);
  });
});

describe('every failure has the one shape', () => {
  test.each([
    [['GET /nothing?x=1 HTTP/1.1', 'Host: localhost'], '404 UnknownRoute', /GET \/nothing\./],
    [['PUT /errors HTTP/1.1', 'Host: localhost'], '405 MethodNotAllowed', /takes POST/],
    [['GET /api/%E0%A4%A HTTP/1.1', 'Host: localhost'], '400 MalformedUrl', /percent-encoded/],
    [['GET /api/a?$filter=a eq 1 HTTP/1.1', 'Host: localhost'], '400 BadRequest', /percent-encoded/],
    [['GET /errors HTTP/1.1'], '400 BadRequest', /no Host/],
    [['GET /nothing HTTP/1.1', 'Host: localhost', 'Expect: wonders'], '404 UnknownRoute', /nothing/],
    [['hello'], '400 BadRequest', /not valid HTTP/],
    [[`GET /api/a?${'x'.repeat(17_000)} HTTP/1.1`, 'Host: localhost'], '414 UrlTooLong', /limits.urlBytes/],
    [[`GET /api/a?${'x'.repeat(500_000)} HTTP/1.1`, 'Host: localhost'], '414 UrlTooLong', /limits.urlBytes/],
    [
      ['GET / HTTP/1.1', 'Host: localhost', `Cookie: ${'x'.repeat(40_000)}`],
      '431 HeadersTooLarge',
      /headers/,
    ],
  ])('(%#)', async (head, expected, message) => {
    expectFailure(await raw(...head), expected, message);
  });

  test('with the request id that was sent, if it is a plain one', async () => {
    const idFor = async (id: string) =>
      (await stack.http.get('/nothing', { 'x-request-id': id })).body.error.requestId;
    expect(await idFor('trace-7')).toBe('trace-7');
    expect(await idFor('<b>')).toMatch(/^[\da-f-]{36}$/);
  });

  test('and one OData-Version under the OData root alone', async () => {
    const versions = async (path: string) =>
      (await raw(`GET ${path} HTTP/1.1`, 'Host: localhost')).answer.match(/^odata-version:/gim);
    expect(await versions('/odata/v4/%ff')).toHaveLength(1);
    expect(await versions('/odata/v4/Nothing')).toHaveLength(1);
    expect(await versions('/nothing')).toBeNull();
  });
});

describe("with auth: 'none', a page from elsewhere is kept out", () => {
  test.each([
    [['Host: localhost:3000'], 204],
    [['Host: [::1]:3000'], 204],
    [['Host: gateway.internal'], 204],
    [['Host: rebound.example'], 403],
    [['Host: rebound.example', 'Origin: http://rebound.example', 'Sec-Fetch-Site: same-origin'], 403],
    [['Host: localhost:3000', 'Origin: http://localhost:3000'], 204],
    [['Host: localhost:3000', 'Origin: http://localhost:5173'], 403],
    [['Host: localhost:3000', 'Origin: https://elsewhere.example'], 403],
    [['Host: localhost:3000', 'Origin: null'], 403],
    [['Host: localhost:3000', 'Sec-Fetch-Site: cross-site'], 403],
  ])('%j gets %i', async (headers, status) => {
    expect((await raw('POST /admin/sign-out HTTP/1.1', ...headers)).status).toBe(status);
  });

  test('a link may be followed, but no script loaded', async () => {
    const as = (kind: string) =>
      raw(
        'GET /nothing HTTP/1.1',
        'Host: localhost',
        'Sec-Fetch-Site: cross-site',
        `Sec-Fetch-Dest: ${kind}`,
      );
    expect([(await as('document')).status, (await as('script')).status]).toEqual([404, 403]);
  });

  test('unless cors lists it', async () => {
    const preflight = (origin: string) =>
      stack.http.request('OPTIONS', '/errors', undefined, {
        origin,
        'access-control-request-method': 'PATCH',
      });
    expect((await preflight('https://app.example')).headers.get('access-control-allow-origin')).toBe(
      'https://app.example',
    );
    expect(
      (await preflight('https://elsewhere.example')).headers.get('access-control-allow-origin'),
    ).toBeNull();
    const { status, headers } = await stack.http.get('/nothing', { origin: 'https://app.example' });
    expect([status, headers.get('access-control-allow-origin')]).toEqual([404, 'https://app.example']);
    expect(headers.get('access-control-allow-credentials')).toBeNull();
  });
});

test('a request under way is answered before the gateway stops', async () => {
  const body = '{"message":"last words"}';
  const socket = connect(stack.gateway.port, '127.0.0.1');
  socket.write(
    `POST /errors HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: ${body.length}\r\nExpect: 100-continue\r\n\r\n`,
  );
  await once(socket, 'readable');
  const exited = stack.gateway.stop();
  await waitFor(async () => (await stack.gateway.ops.get('/health/ready')).body.status === 'stopping');
  socket.write(body);
  expect((await socket.toArray()).join('')).toContain('HTTP/1.1 202');
  expect(await exited).toBe(0);
  expect(await stack.sql(`select from laneway.errors where message = 'last words'`)).toHaveLength(1);
});
