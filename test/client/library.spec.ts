import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { createClient, ExactNumber, parseJson, stringifyJson } from '#client';
import { createFolder, REPOSITORY, runCli } from '../harness/index.js';

test('laneway/client is under 10 KiB gzipped, and has nothing but itself in it', () => {
  const script = `
    import { build } from 'rolldown';
    const input = new URL(import.meta.resolve('laneway/client')).pathname;
    const { output } = await build({ input, platform: 'browser', write: false, output: { minify: true } });
    console.log(JSON.stringify(output.map(({ code, imports, moduleIds }) => ({ code, imports, moduleIds }))));`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: REPOSITORY });
  const [{ code, imports, moduleIds }, ...others] = JSON.parse(printed.toString());
  expect([others, imports, moduleIds.filter((id) => !id.includes('/dist/libs/client/'))]).toEqual([
    [],
    [],
    [],
  ]);
  expect(code).toContain('idempotency-key');
  expect(gzipSync(code).length).toBeLessThan(10 * 1024);
});

describe('JSON', () => {
  test.each([
    ['9007199254740991', 9007199254740991],
    ['-9007199254740993', -9007199254740993n],
    ['0.30000000000000004', 0.1 + 0.2],
    ['1.50000000000000000000', 1.5],
    ['0.1000000000000000000001', new ExactNumber('0.1000000000000000000001')],
    ['1e400', new ExactNumber('1e400')],
    ['1e-400', new ExactNumber('1e-400')],
    ['"\\" 9007199254740993"', '" 9007199254740993'],
  ])('reads %s without rounding', (text, value) => expect(parseJson(text)).toEqual(value));

  it('gives back what it has written', () => {
    const big = fc.bigInt({ min: 2n ** 53n, max: 2n ** 200n });
    const values = fc.array(
      fc.oneof(big, fc.string({ unit: 'binary' }), fc.double({ noNaN: true, min: 0, max: 1e15 })),
    );
    fc.assert(
      fc.property(values, (value) => void expect(parseJson(stringifyJson(value))).toEqual(value)),
      { seed: 8 },
    );
  });

  it('does not write as null what is not null', () => {
    expect(stringifyJson([NaN, -Infinity])).toBe('["NaN","-INF"]');
    expect(() => stringifyJson({ at: new Date('never') })).toThrow('at is no valid date');
    expect(() => new ExactNumber('1,"admin":true')).toThrow('is not a number');
  });
});

test('repeats back off, obey Retry-After, and keep their idempotency key', async () => {
  jest.useFakeTimers({ now: 0, doNotFake: ['queueMicrotask', 'nextTick'] });
  const random = jest.spyOn(Math, 'random').mockReturnValue(1);
  const answers = [503, 502, 500, 429].map(
    (status) => new Response(null, { status, headers: status === 429 ? { 'retry-after': '7' } : {} }),
  );
  const requests = [];
  async function fetch(_url, { headers }) {
    requests.push([Date.now(), headers.get('idempotency-key')]);
    return answers.shift() ?? Response.json({ state: 'applied' });
  }
  try {
    const sent = createClient({ url: 'http://127.0.0.1', fetch }).queue().send('Any');
    await jest.advanceTimersByTimeAsync(8000);
    expect(requests).toEqual([0, 100, 300, 700, 7700].map((time) => [time, requests[0][1]]));
    expect(await sent).toEqual({ state: 'applied' });
  } finally {
    random.mockRestore();
    jest.useRealTimers();
  }
});

test('the folder of the config cannot be served as pages', async () => {
  const cwd = createFolder({ 'laneway.config.mjs': "export default { auth: 'none', pages: '.' };" });
  const { code, stderr } = await runCli(['gateway'], {
    cwd,
    env: { DATABASE_URL: process.env.TEST_POSTGRES_URL },
  });
  expect([code, stderr]).toEqual([1, expect.stringContaining('pages: the folder holds the config')]);
});
