import { createHmac } from 'node:crypto';
import { createFolder, rawRequest, type Stack, startStack } from '../harness/index.js';
import { goodClaims, now, signToken } from './signing.js';

const SECRET = 'a-shared-secret-of-thirty-two-bytes';
const [ADMIN, CLERK] = ['admin-key-0001', 'clerk-key-0002'];
const token = (claims?: object) => signToken(goodClaims(claims), SECRET);
const basic = (key: string) => ({ authorization: `Basic ${btoa(`excel:${key}`)}` });

let stack: Stack;
beforeAll(async () => {
  const auth = {
    apiKeys: [
      { key: ADMIN, sub: 'ops', roles: ['admin'] },
      { key: CLERK, sub: 'clerk', roles: ['clerk'] },
    ],
    jwt: { issuer: 'https://id.example', audience: 'shop', secret: SECRET, rolesClaim: 'realm.roles' },
  };
  stack = await startStack({
    config: `export default ${JSON.stringify({ auth })}`,
    services: ['gateway'],
    env: { LOG_LEVEL: 'trace' },
  });
});

/** No such route exists, so a 404 means that the guard let the caller in. */
const knock = async (headers: Record<string, string>) =>
  (await stack.http.get('/admin/nothing', headers)).status;
const bearer = (credential: string) => ({ authorization: `Bearer ${credential}` });

describe('credentials', () => {
  test.each([
    ['none', {}, 401],
    ['an unknown key', bearer(`${ADMIN}x`), 401],
    ['another scheme', { authorization: `Token ${ADMIN}` }, 401],
    ['an empty Basic password', basic(''), 401],
    ["an admin's key", bearer(ADMIN), 404],
    ["an admin's key as the Basic password", basic(ADMIN), 404],
    ["a clerk's key", bearer(CLERK), 403],
    ["an admin's token", bearer(token({ realm: { roles: ['clerk', 'admin'] } })), 404],
    ['a token with one role as text', bearer(token({ realm: { roles: 'admin' } })), 404],
    [
      "a token whose role merely has the word 'admin'",
      bearer(token({ realm: { roles: 'shop admin' } })),
      403,
    ],
    ['a token with roles in another claim', bearer(token({ roles: ['admin'] })), 403],
  ])('%s', async (_name, headers, status) => {
    expect(await knock(headers)).toBe(status);
  });

  test.each([
    [token({ exp: now() - 1 }), /expired/],
    [token({ exp: undefined }), /'exp'/],
    [token({ nbf: now() + 600 }), /'nbf'/],
    [token({ iss: 'https://other.example' }), /'iss'/],
    [token({ aud: 'other' }), /'aud'/],
    [token({ sub: undefined }), /'sub'/],
    [token({ sub: 'anonymous' }), /'sub'/],
    [token({ sub: 'laneway:sql' }), /'sub'/],
    [token({ name: '\0' }), /NUL/],
    [signToken(goodClaims(), 'another secret'), /signature/],
    [signToken(goodClaims(), SECRET, { alg: 'none' }).replace(/[^.]+$/, ''), /algorithm/],
    ['a.b.c', /malformed/],
  ])('a bad token is a 401 that says why (%#)', async (bad, reason) => {
    const { status, body } = await stack.http.as(bad).get('/nothing');
    expect([status, body.error.code, body.error.message]).toEqual([
      401,
      'Unauthenticated',
      expect.stringMatching(reason),
    ]);
  });

  test('a 401 invites Basic, which Excel waits for, but not from a page’s script', async () => {
    const challenge = async (headers = {}) =>
      (await stack.http.get('/odata/v4/', headers)).headers.get('www-authenticate');
    expect(await challenge()).toMatch(/Bearer.*Basic/);
    expect(await challenge({ 'sec-fetch-dest': 'empty' })).toBe('Bearer realm="Laneway"');
  });

  test('a page from elsewhere cannot use a Basic password that the browser remembers', async () => {
    expect(await knock({ ...basic(ADMIN), origin: 'https://elsewhere.example' })).toBe(403);
  });

  test('probes need none, and CORS is off', async () => {
    expect((await stack.http.get('/health/live')).status).toBe(200);
    const { headers } = await stack.http.as(ADMIN).get('/nothing', { origin: 'https://app.example' });
    expect(headers.get('access-control-allow-origin')).toBeNull();
  });
});

describe('the browser’s sign-in', () => {
  const form = { 'content-type': 'application/x-www-form-urlencoded' };
  const sessionOf = async (credential: string) =>
    (await stack.http.post('/admin/sign-in', { credential })).headers.get('set-cookie')!.split(';')[0]!;

  test('leads from the page that was asked for, through the form, and back', async () => {
    const address = (await stack.http.get('/admin/nothing?a=1', { accept: 'text/html' })).headers.get(
      'location',
    )!;
    expect((await stack.http.get(address)).text).toContain('name="credential"');
    const { headers } = await stack.http.post(address, `credential=${ADMIN}`, form);
    expect(headers.get('location')).toBe('/admin/nothing?a=1');
    expect(headers.get('set-cookie')).toMatch(/; Path=\/admin; HttpOnly; SameSite=Strict$/);
    expect(headers.get('set-cookie')).not.toContain(ADMIN);
    expect(await knock({ cookie: `theme=dark; ${headers.get('set-cookie')!.split(';')[0]}` })).toBe(404);
  });

  test('never leads to another site', async () => {
    const { headers } = await stack.http.post(
      '/admin/sign-in?next=//elsewhere.example/admin',
      `credential=${ADMIN}`,
      form,
    );
    expect(headers.get('location')).toMatch(/^\/admin\//);
  });

  test.each([
    ['wrong', {}, 401],
    [CLERK, {}, 403],
    [ADMIN, { origin: 'https://elsewhere.example' }, 403],
  ])('gives no cookie for %s %j', async (credential, headers, status) => {
    const answer = await stack.http.post('/admin/sign-in', `credential=${credential}`, {
      ...form,
      ...headers,
    });
    expect([answer.status, answer.headers.get('set-cookie')]).toEqual([status, null]);
  });

  test('takes a token too', async () => {
    expect(await knock({ cookie: await sessionOf(token({ realm: { roles: ['admin'] } })) })).toBe(404);
  });

  test('its cookie is of no use to another site, nor outside /admin', async () => {
    const cookie = await sessionOf(ADMIN);
    expect(await knock({ cookie, origin: stack.http.url })).toBe(404);
    expect(await knock({ cookie, origin: 'http://127.0.0.1:1' })).toBe(403);
    expect(await knock({ cookie, 'sec-fetch-site': 'same-site' })).toBe(403);
    expect((await stack.http.get('/nothing', { cookie })).status).toBe(401);
  });

  test('its cookie counts outside /admin for a page of ours that asks for that', async () => {
    const headers = { cookie: await sessionOf(ADMIN), 'laneway-session': 'use' };
    const statusWith = async (more = {}) =>
      (await stack.http.get('/nothing', { ...headers, ...more })).status;
    expect(await statusWith()).toBe(404);
    expect(await statusWith({ origin: 'http://127.0.0.1:1' })).toBe(403);
    expect(await statusWith({ cookie: '' })).toBe(401);
  });

  test('its cookie ends on time, and cannot be prolonged', async () => {
    const until = (expiry: number) =>
      `laneway_session=${expiry}~${createHmac('sha256', ADMIN).update(`laneway session until ${expiry}`).digest('base64url')}`;
    expect(await knock({ cookie: until(Date.now() + 600_000) })).toBe(404);
    expect(await knock({ cookie: until(Date.now() - 1) })).toBe(401);
    expect(await knock({ cookie: (await sessionOf(ADMIN)).replace('=', '=9') })).toBe(401);
  });

  test('signing out clears the cookie', async () => {
    expect((await stack.http.post('/admin/sign-out')).headers.get('set-cookie')).toMatch(
      /^laneway_session=; Max-Age=0/,
    );
  });
});

test.each([
  '/admin/queues',
  '/admin/queues/',
  '/admin/queues/api/queues',
  '/%61dmin/queues/api/queues',
  '/admin/%71ueues',
  '/admin%2Fqueues',
  '//admin/queues',
  '/ADMIN/queues',
  '/admin;a/queues',
  '/docs/../admin/queues',
  '/admin/sign-in/../queues',
  '/admin/queues?/admin/sign-in',
  'http://localhost/admin/queues',
])('Bull Board is shut to a clerk who asks for %s', async (path) => {
  const { status, body } = await rawRequest(
    stack.gateway.port,
    `GET ${path} HTTP/1.1`,
    'Host: localhost',
    `Authorization: Bearer ${CLERK}`,
  );
  expect([403, 404]).toContain(status);
  expect(body.error.requestId).toBeDefined();
});

test('no credential reached the log', () => {
  expect(stack.gateway.output).toContain('Started');
  for (const secret of [ADMIN, CLERK, SECRET, 'eyJ', new URL(stack.url).password]) {
    expect(stack.gateway.output).not.toContain(secret);
  }
});

describe('a service does not start open by oversight', () => {
  test('a gateway whose config says nothing of auth', async () => {
    const LANEWAY_CONFIG = `${createFolder({ 'silent.mjs': 'export default {};' })}/silent.mjs`;
    expect(await stack.cli(['gateway'], { LANEWAY_CONFIG })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("auth: 'none'"),
    });
  });

  test('a reader beyond loopback with no token', async () => {
    expect(await stack.cli(['reader'], { HOST: '0.0.0.0' })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('needs READER_TOKEN'),
    });
  });
});
