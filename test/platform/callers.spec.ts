import { type Stack, startStack } from '../harness/index.js';
import { goodClaims, signToken } from './signing.js';

const SECRET = 'a-shared-secret-of-thirty-two-bytes';
let stack: Stack;

beforeAll(async () => {
  const config = {
    auth: {
      apiKeys: [{ key: 'tenant-key', sub: 'till', roles: ['tenant'], claims: { tenant: 7 } }],
      jwt: { issuer: 'https://id.example', audience: 'shop', secret: SECRET },
    },
    sets: {
      news: { access: { anonymous: { actions: ['read'] } } },
      bills: { access: { tenant: { actions: ['read'], rows: 'tenant eq @caller.tenant' } } },
    },
  };
  const sql = `
    create table news (id int primary key);
    create table bills (id int primary key, tenant bigint);
    insert into bills values (1, 7), (2, 9007199254740992), (3, 9007199254740993)`;
  stack = await startStack({
    sql,
    config: `export default ${JSON.stringify(config)}`,
    services: ['gateway', 'reader'],
  });
});

test('a caller with no credential gets what anonymous is granted, and a 401 for the rest', async () => {
  const { http } = stack;
  const answers = [
    await http.get('/api/news'),
    await http.get('/api/bills'),
    await http.post('/api/news', { id: 1 }),
    await http.get('/admin/errors'),
  ];
  expect(answers.map(({ status }) => status)).toEqual([200, 401, 401, 401]);
});

test('a bad credential does not fall back on anonymous, and a good one does not have that role', async () => {
  expect((await stack.http.as('wrong').get('/api/news')).status).toBe(401);
  expect(
    (await stack.http.as(signToken(goodClaims({ roles: ['anonymous'] }), SECRET)).get('/api/news')).status,
  ).toBe(403);
});

test("claims reach row rules, and a long number is not rounded to its neighbour's", async () => {
  const billsOf = async (credential: string) =>
    (await stack.http.as(credential).get('/api/bills?$select=id')).body;
  const claims = JSON.stringify(goodClaims({ roles: ['tenant'], tenant: 'LONG' })).replace(
    '"LONG"',
    '9007199254740993',
  );
  expect(await billsOf('tenant-key')).toEqual([{ id: 1 }]);
  expect(await billsOf(signToken(claims, SECRET))).toEqual([{ id: 3 }]);
});
