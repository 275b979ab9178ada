import { fingerprintOf } from '../../libs/service/src/error-log/entry.js';
import { type Stack, startStack, waitFor } from '../harness/index.js';

const KEY = 'ann-key-0001';
let stack: Stack;

beforeAll(async () => {
  // A promise that nobody awaits is how a user's code most often fails outside any command.
  const config = `
    process.on('SIGUSR2', () => Promise.reject(new Error('lost \\0 ' + process.env.PAYMENT_SECRET + ' at ' + process.env.DATABASE_URL)));
    process.on('SIGHUP', () => { throw new RangeError('beyond repair'); });
    export default {
      auth: { apiKeys: [{ key: '${KEY}', sub: 'ann' }, { key: 'bob', sub: 'bob' }] },
      errorLog: { maxEntries: 3, reportsPerMinute: 20 },
    };`;
  stack = await startStack({ config, services: ['gateway'], env: { PAYMENT_SECRET: 'pay-secret-0001' } });
});

const report = (body: object, id = 'any') => stack.http.as(KEY).post('/errors', body, { 'x-request-id': id });
const entry = (pattern: string, count = 1) =>
  waitFor(
    async () =>
      (
        await stack.sql('select * from laneway.admin_errors where message like $1 and count = $2', [
          pattern,
          count,
        ])
      )[0],
  );

test("a browser's error is kept with its caller, and repeats are counted", async () => {
  const error = {
    message: 'x is undefined',
    stack: 'at grid.js:3',
    url: 'https://app.example/',
    line: 3,
    column: 9,
  };
  for (const id of ['a', 'b', 'c']) expect((await report(error, id)).status).toBe(202);
  expect(await entry(error.message, 3)).toMatchObject({
    ...error,
    source: 'browser',
    caller: 'ann',
    requestId: 'c',
    requestIds: ['c', 'b', 'a'],
  });
});

test('a beacon needs no credential, and secrets in it are not kept', async () => {
  const beacon = JSON.stringify({ message: `beacon with ${KEY}`, line: null });
  expect(
    (await stack.http.post('/errors', beacon, { 'content-type': 'text/plain;charset=UTF-8' })).status,
  ).toBe(202);
  expect(await entry('beacon%')).toMatchObject({ message: 'beacon with [redacted]', caller: 'anonymous' });
});

test('a bad report lists every bad field', async () => {
  const { status, body } = await report({ line: 2 ** 31, url: 7 });
  expect([status, body.error.details.map(({ target }: { target: string }) => target)]).toEqual([
    400,
    ['message', 'url', 'line'],
  ]);
});

test("a service's unhandled error is kept without its secrets, and the service goes on", async () => {
  stack.gateway.signal('SIGUSR2');
  const kept = await entry('Unhandled rejection: lost%');
  expect(kept).toMatchObject({
    source: 'gateway',
    type: 'Error',
    stack: expect.stringContaining('config.mjs'),
  });
  await stack.gateway.waitForOutput(/Unhandled rejection/);
  for (const secret of ['pay-secret-0001', new URL(stack.url).password]) {
    expect(JSON.stringify(kept) + stack.gateway.output).not.toContain(secret);
  }
  expect((await stack.http.get('/health/live')).status).toBe(200);
});

test('an unforeseen failure is a 500 that shows nothing, and is kept under its request id', async () => {
  await stack.sql('alter view laneway.admin_commands rename to mislaid');
  const { status, body } = await stack.http.as(KEY).get(`/commands/${crypto.randomUUID()}`);
  await stack.sql('alter view laneway.mislaid rename to admin_commands');
  expect([status, body.error.code]).toEqual([500, 'InternalError']);
  expect(JSON.stringify(body)).not.toMatch(/laneway\.|relation|\.js/);
  expect(await entry('A request failed: relation%')).toMatchObject({
    requestId: body.error.requestId,
    caller: 'ann',
  });
});

test('an error that ends a service is kept too, even when the log is silent', async () => {
  const reader = await stack.startReader({ LOG_LEVEL: 'silent' });
  reader.signal('SIGHUP');
  expect(await reader.exited).toBe(1);
  expect(reader.output).toBe('');
  expect(await entry('%beyond repair')).toMatchObject({ source: 'reader', type: 'RangeError' });
});

test("the log is bounded, and browsers cannot push a service's error out", async () => {
  for (const number of [1, 2, 3, 4, 5]) await report({ message: `flood ${number}` });
  await entry('flood 5');
  const kept = await stack.sql(`select message from laneway.errors where source = 'browser' order by 1`);
  expect(kept.map(({ message }) => message)).toEqual(['flood 3', 'flood 4', 'flood 5']);
  await entry('Unhandled rejection: lost%');
});

test('an entry past its retention goes', async () => {
  await stack.sql(`update laneway.errors set last_seen_at = now() - interval '31 days'`);
  await report({ message: 'fresh' });
  await entry('fresh');
  expect(await stack.sql('select message from laneway.errors')).toEqual([{ message: 'fresh' }]);
});

test("an entry that cannot be written goes to the process's log, and the request is unharmed", async () => {
  await stack.sql(`alter table laneway.errors add check (message <> 'unwritable')`);
  expect((await report({ message: 'unwritable' })).status).toBe(202);
  await stack.gateway.waitForOutput(/"message":"unwritable".*The error log could not be written/);
});

test('reports are limited for each caller', async () => {
  const answers = await Promise.all(
    Array.from({ length: 25 }, () => stack.http.as('bob').post('/errors', { message: 'again' })),
  );
  expect(answers.filter(({ status }) => status === 429)).toHaveLength(5);
  await entry('again', 20);
});

test("commands' errors that differ only in their numbers are one entry", () => {
  const of = (message: string, commandId?: string) => fingerprintOf({ source: 'worker', message, commandId });
  expect(of('Order 7 was declined', 'a')).toBe(of('Order 1200 was declined', 'b'));
  expect(of('Order 7 was declined', 'a')).not.toBe(of('Order 7 was lost', 'a'));
  expect(of('HTTP 500')).not.toBe(of('HTTP 503'));
});
