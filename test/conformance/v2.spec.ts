import { createFolder, freePort, HttpClient, spawnCli, waitFor } from '../harness/index.js';
import { createNorthwind, readShared } from './northwind.js';

/** `$apply`, options inside `$expand`, and the count of a collection inside `$filter`. */
const BEYOND_V2 = /\$apply=|\$expand=\w+\(|\/\$count /;

const all = JSON.parse(readShared('northwind/queries.json'));
const cases = all
  .filter(({ query }) => !BEYOND_V2.test(query))
  .map((one) => ({ ...one, query: inV2(one.query) }));
let http: HttpClient;

function inV2(query: string) {
  return query
    .replace(/contains\((\w+),('[^']*')\)/g, 'substringof($2,$1)')
    .replace(/(\w+) in \((.*)\)/, (_all, name, list) =>
      list
        .split(',')
        .map((item) => `${name} eq ${item}`)
        .join(' or '),
    )
    .replace(/(\d{4}-[\d-]+T[\d:]+)Z/g, "datetime'$1'")
    .replace(/\d{4}-[\d-]+T[\d:]+%2B[\d:]+/g, "datetimeoffset'$&'")
    .replace(/ \d+\.\d+/g, '$&f')
    .replace('$count=true', '$inlinecount=allpages');
}

beforeAll(async () => {
  const { url } = await createNorthwind('Pacific/Chatham');
  const port = await freePort();
  const env = { DATABASE_URL: url, TZ: 'America/St_Johns' };
  spawnCli(['dev', '--port', String(port)], { cwd: createFolder({}), env });
  http = new HttpClient(`http://127.0.0.1:${port}`, { accept: 'application/json' });
  await waitFor(async () => (await http.get('/health/ready')).status === 200, { timeout: 50_000 });
});

async function allRows(path: string) {
  const { d } = (await http.get(path)).body;
  return d.__next ? [...d.results, ...(await allRows(d.__next))] : d.results;
}

it('leaves out only the four cases that v2 cannot express', () => {
  expect(all.length - cases.length).toBe(4);
});

it.each(cases)('Northwind in v2: $query', async (expected) => {
  const path = `/odata/v2/${expected.query}`;
  if (expected.rows !== undefined) {
    const uris = (await allRows(path)).map((row) => row.__metadata.uri);
    expect([uris.length, new Set(uris).size]).toEqual([expected.rows, expected.rows]);
  } else if (expected.pick !== undefined) {
    expect((await allRows(path)).map((row) => row[expected.pick])).toEqual(expected.values);
  } else if (expected.at !== undefined) {
    const { body, text } = await http.get(path);
    if (expected.at === '') expect(text).toBe(String(expected.value));
    else if (expected.at === '@odata.count') expect(body.d.__count).toBe(String(expected.value));
    else expect(body.d[expected.at]).toEqual(expected.value);
  } else {
    const { status, body } = await http.get(path);
    expect(status).toBe(expected.status);
    expect(body.error).toMatchObject({ code: expect.any(String), message: { value: expect.any(String) } });
  }
});
