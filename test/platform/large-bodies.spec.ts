import { type Stack, startStack, waitFor } from '../harness/index.js';

let stack: Stack;
beforeAll(async () => {
  const env = { NODE_OPTIONS: '--max-old-space-size=256' };
  const config = 'export default { commands: { Keep: { handle() {} } } };';
  stack = await startStack({ config, services: ['gateway'], env });
});

const filledWith = (value: string) =>
  `{"type":"Keep","payload":[${`${value},`.repeat(Math.floor(4_190_000 / (value.length + 1)))}0]}`;

test.each(['{}', '1e400'])(
  'bodies just within the limit, all of %s, do not exhaust a heap of 256 MiB',
  async (value) => {
    const body = filledWith(value);
    const answers = await Promise.all(Array.from({ length: 6 }, () => stack.http.post('/commands', body)));
    const outcomes = answers.map((answer) => answer.body.error?.code ?? answer.status);
    expect(outcomes).toContain(202);
    expect(outcomes.filter((outcome) => outcome !== 202 && outcome !== 'GatewayBusy')).toEqual([]);
  },
);

test('while one fills the budget, small requests go on, and the room comes back when its caller leaves', async () => {
  const caller = new AbortController();
  const headers = { 'content-type': 'application/json', prefer: 'wait=60' };
  const body = filledWith('0').replace('{', '{"lane":"held",');
  const held = fetch(`${stack.http.url}/commands`, { method: 'POST', headers, body, signal: caller.signal });
  await waitFor(
    async () => (await stack.sql(`select from laneway.admin_commands where lane = 'held'`)).length > 0,
  );

  const send = async (length: number) =>
    (await stack.http.post('/commands', { type: 'Keep', payload: 'x'.repeat(length) })).status;
  expect([await send(100_000), await send(100)]).toEqual([503, 202]);
  caller.abort();
  await expect(held).rejects.toThrow();
  await waitFor(async () => (await send(100_000)) === 202);
});
