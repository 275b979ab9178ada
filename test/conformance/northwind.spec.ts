import { createFolder, freePort, HttpClient, spawnCli, waitFor } from '../harness/index.js';
import { createNorthwind, readShared } from './northwind.js';

interface Case {
  query: string;
  rows?: number;
  pick?: string;
  values?: unknown[];
  at?: string;
  value?: unknown;
  status?: number;
}

const cases: Case[] = JSON.parse(readShared('northwind/queries.json'));
let http: HttpClient;

beforeAll(async () => {
  const { url } = await createNorthwind('Pacific/Chatham');
  const port = await freePort();
  const env = { DATABASE_URL: url, TZ: 'America/St_Johns' };
  spawnCli(['dev', '--port', String(port)], { cwd: createFolder({}), env });
  http = new HttpClient(`http://127.0.0.1:${port}`);
  await waitFor(async () => (await http.get('/health/ready')).status === 200, { timeout: 50_000 });
});

function pick(value, [name, ...rest]: string[]) {
  if (name === undefined) return value;
  return Array.isArray(value) ? value.map((item) => pick(item, [name, ...rest])) : pick(value[name], rest);
}

async function allRows(path: string, headers = {}) {
  const rows = [];
  for (let next = path; next;) {
    const { status, body, headers: answered } = await http.get(next, headers);
    expect(status).toBe(200);
    rows.push(...(body.value ?? body));
    next = body['@odata.nextLink'] ?? /<(.*)>; rel="next"/.exec(answered.get('link') ?? '')?.[1];
  }
  return rows;
}

describe.each([
  ['/odata/v4/', {}],
  ['/odata/v4/', { prefer: 'odata.maxpagesize=37' }],
  ['/api/', {}],
])('Northwind at %s %j', (root, headers) => {
  it.each(cases)('$query', async (expected) => {
    const path = root + expected.query;
    if (expected.rows !== undefined) {
      const rows = await allRows(path, headers);
      expect(rows).toHaveLength(expected.rows);
      expect(new Set(rows.map((row) => JSON.stringify(row))).size).toBe(expected.rows);
    } else if (expected.pick !== undefined) {
      expect(pick(await allRows(path, headers), expected.pick.split('.'))).toEqual(expected.values);
    } else if (expected.at !== undefined) {
      const { body, text } = await http.get(path, headers);
      const member = root === '/api/' && expected.at === '@odata.count' ? 'Count' : expected.at;
      if (member === '') expect(text).toBe(String(expected.value));
      else expect(body[member]).toEqual(expected.value);
    } else {
      const { status, body } = await http.get(path, headers);
      expect(status).toBe(expected.status);
      expect(body.error).toMatchObject({ code: expect.any(String), message: expect.any(String) });
    }
  });
});

it('creates, changes and deletes an order through the queue, and reads each state', async () => {
  const created = await http.post('/odata/v4/Orders', { CustomerID: 'ALFKI', Freight: 1.5 });
  expect(created.status).toBe(201);
  const order = created.headers.get('location');
  expect((await http.get(`${order}/Customer/City/$value`)).text).toBe('Berlin');

  await http.patch(order, { Freight: 2.25 });
  expect((await http.get(order)).body.Freight).toBe(2.25);

  expect((await http.delete(order)).status).toBe(204);
  expect((await http.get(order)).status).toBe(404);
});
