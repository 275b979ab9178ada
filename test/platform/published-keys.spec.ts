import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { atEndOfFile, freePort, type Stack, startStack, waitFor } from '../harness/index.js';
import { goodClaims, signToken } from './signing.js';

const pair = () => generateKeyPairSync('rsa', { modulusLength: 2048 });
const pairs = { first: pair(), second: pair() };
const ROLES = 'https://id.example/roles';
const claims = goodClaims({ [ROLES]: ['admin'] });

let stack: Stack;
let published: (keyof typeof pairs)[] | undefined;

beforeAll(async () => {
  const port = await freePort();
  const issuer = createServer((_request, response) => {
    const keys = published?.map((kid) => ({ ...pairs[kid].publicKey.export({ format: 'jwk' }), kid }));
    response.writeHead(keys ? 200 : 502, { connection: 'close' }).end(JSON.stringify({ keys }));
  });
  await once(issuer.listen(port, '127.0.0.1'), 'listening');
  atEndOfFile(() => issuer.close());
  const jwt = {
    issuer: claims.iss,
    audience: ['other', 'shop'],
    jwksUrl: `http://127.0.0.1:${port}/`,
    rolesClaim: ROLES,
  };
  stack = await startStack({
    config: `export default ${JSON.stringify({ auth: { jwt } })}`,
    services: ['gateway'],
  });
});

const codeFor = async (token: string) => (await stack.http.as(token).get('/admin/nothing')).body.error.code;
const signedBy = (name: keyof typeof pairs, kid = name) => signToken(claims, pairs[name].privateKey, { kid });
const LET_IN = 'UnknownRoute';

test('an issuer that is away is an outage, not a bad token', async () => {
  expect(await codeFor(signedBy('first'))).toBe('KeysUnavailable');
  published = ['first'];
  expect(await codeFor(signedBy('first'))).toBe(LET_IN);
});

test('only a published key signs', async () => {
  expect(await codeFor(signedBy('second'))).toBe('Unauthenticated');
  expect(await codeFor(signedBy('second', 'first'))).toBe('Unauthenticated');
});

test('the public key does not pass for a shared secret', async () => {
  const publicKey = pairs.first.publicKey.export({ format: 'pem', type: 'spki' }).toString();
  expect(await codeFor(signToken(claims, publicKey, { kid: 'first' }))).toBe('Unauthenticated');
});

test('a new key is picked up with no restart', async () => {
  published = ['second'];
  await waitFor(async () => (await codeFor(signedBy('second'))) === LET_IN, { interval: 250 });
  expect(await codeFor(signedBy('first'))).toBe('Unauthenticated');
});
