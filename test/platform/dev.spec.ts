import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  createDatabase,
  createFolder,
  freePort,
  HttpClient,
  runCli,
  spawnCli,
  waitFor,
} from '../harness/index.js';
import { descendantsOf, survivorsOf } from './processes.js';

const cwd = createFolder();
let port: number;
let dev: Awaited<ReturnType<typeof startDev>>;

async function startDev(args: string[] = [], env = {}) {
  // Detached, it leads a process group, as a shell's job does.
  const cli = spawnCli(['dev', ...args], { cwd, env: { PORT: String(port), ...env }, detached: true });
  const [, url] = await cli.waitForOutput(/Laneway is ready at (\S+)[^]*Ctrl-C/);
  return Object.assign(cli, { http: new HttpClient(url!) });
}

const childNamed = (pattern: RegExp) => descendantsOf(dev.pid).find(({ command }) => pattern.test(command));

/** Writes a row, and gives all that were ever written. */
async function remember(message: string) {
  await dev.http.post('/errors', { message });
  return waitFor(async () => {
    const { value } = (await dev.http.get('/admin/errors?$filter=source%20eq%20%27browser%27&$orderby=id'))
      .body;
    const messages = value.map((entry: { message: string }) => entry.message);
    return messages.includes(message) && messages;
  });
}

beforeAll(async () => {
  port = await freePort();
  dev = await startDev();
});

test('needs no config file, honours PORT, and prints a request that works but no password', async () => {
  const [, request] = /Try: curl '(.*)'/.exec(dev.stdout)!;
  expect(request).toContain(`127.0.0.1:${port}/`);
  expect((await dev.http.get(request!)).status).toBe(200);
  expect(dev.output).not.toContain(
    JSON.parse(readFileSync(join(cwd, '.laneway/laneway.json'), 'utf8')).password,
  );
  expect(await remember('first')).toEqual(['first']);
});

test('refuses a taken port and a data folder in use, and runs beside itself otherwise', async () => {
  const { url } = await createDatabase('create table "Nötes" (id int primary key)');
  const [samePort, sameFolder, beside] = await Promise.all([
    runCli(['dev', '--port', String(port), '--data-dir', createFolder()], { cwd }),
    runCli(['dev', '--port', '0'], { cwd }),
    startDev(['--port', '0'], { DATABASE_URL: url }),
  ]);
  expect(samePort).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^laneway: Port \d+ .* is taken.*\n$/),
  });
  expect(sameFolder).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^laneway: Another laneway dev .*\n$/),
  });
  expect((await beside.http.get(/Try: curl '(.*top=3)'/.exec(beside.stdout)![1]!)).body.value).toEqual([]);
  expect(await beside.stop()).toBe(0);
});

test('starts a crashed service, or Postgres, again', async () => {
  const parts = [
    /service-process.js gateway/,
    /service-process.js worker/,
    /service-process.js reader/,
    /postgres -D/,
  ];
  const before = parts.map((part) => childNamed(part)!.pid);
  for (const pid of before) process.kill(pid, 'SIGKILL');
  await waitFor(() => parts.every((part, index) => childNamed(part)!.pid !== before[index]));
  await waitFor(async () => (await dev.http.get('/health/ready')).status === 200);
  expect(await remember('crash')).toEqual(['first', 'crash']);
});

test.each([
  ['the parent', () => dev.pid],
  ['the whole group', () => -dev.pid],
])('after kill -9 of %s, a start at once finds the data, and no orphan stays', async (whom, target) => {
  const family = descendantsOf(dev.pid);
  process.kill(target(), 'SIGKILL');
  dev = await startDev();
  expect(await remember(whom)).toEqual(expect.arrayContaining(['first', 'crash', whom]));
  await waitFor(() => survivorsOf(family).length === 0);
});

test('Ctrl-C leaves no process behind, and says nothing more', async () => {
  const family = descendantsOf(dev.pid);
  const said = dev.output;
  expect(family.length).toBeGreaterThan(4);
  process.kill(-dev.pid, 'SIGINT');
  expect(await dev.exited).toBe(0);
  await waitFor(() => survivorsOf(family).length === 0);
  expect(dev.output).toBe(said);
});
