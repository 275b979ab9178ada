import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { traceparentOf } from '../../apps/gateway/src/http/traceparent.js';
import { REPOSITORY, type Stack, startStack, waitFor } from '../harness/index.js';
import { startCollector } from './collector.js';
import { scrape } from './metrics.js';

const config = `export default {
  retry: { receiveRetryCount: 1, maxRetryCycles: 0, retryCycleDelay: '10ms' },
  commands: {
    Report: {
      async handle(payload, { requestId, traceparent, log, send }) {
        log.info('From the handler');
        return { requestId, traceparent, next: payload?.again && (await send('Report')) };
      },
    },
    Refuse: { handle: (_, { reject }) => reject('No', 'No.') },
    Fail: { lane: () => 'failing', handle() { throw new Error('It broke'); } },
  },
};`;

const PARENT = 'b7ad6b7169203331';
const WAIT = { prefer: 'wait=20' };

let stack: Stack;
let collector: Awaited<ReturnType<typeof startCollector>>;

const send = async (type: string, payload?: unknown, headers = {}) =>
  (await stack.http.post('/commands', { type, payload }, { ...WAIT, ...headers })).body;

function newTrace(flags = '01') {
  const traceId = randomBytes(16).toString('hex');
  return { traceId, traceparent: `00-${traceId}-${PARENT}-${flags}` };
}

async function spansOf(traceId: string, count: number) {
  const found = () => collector.spans.filter((span) => span.traceId === traceId);
  await waitFor(() => found().length >= count);
  return found();
}

beforeAll(async () => {
  collector = await startCollector();
  stack = await startStack({
    sql: 'create table "Notes" ("Id" serial primary key, "Text" text)',
    config,
    env: { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url, OTEL_BSP_SCHEDULE_DELAY: '20', LOG_LEVEL: 'debug' },
  });
});

describe('metrics', () => {
  test('count requests by route, and commands by type and outcome, batched or not', async () => {
    for (const Text of ['a', 'b', 'c']) await stack.http.post('/api/Notes', { Text });
    await stack.http.get('/api/Notes/1');
    await stack.http.get('/api/Notes/9');
    for (const type of ['Report', 'Refuse', 'Fail']) await send(type);
    const { id } = (await stack.http.post('/commands', { type: 'Fail' })).body;
    await stack.http.delete(`/commands/${id}`);

    expect(await scrape(stack.gateway)).toMatchObject({
      'laneway_http_requests_total{method="POST",route="/api/*",status="201"}': 3,
      'laneway_http_requests_total{method="GET",route="/api/*",status="404"}': 1,
      'laneway_http_request_duration_seconds_count{method="GET",route="/api/*"}': 2,
      'laneway_commands_accepted_total{type="Notes.create"}': 3,
      'laneway_commands_total{type="Fail",outcome="cancelled"}': 1,
      'laneway_pool_size{pool="journal"}': 5,
      'laneway_dependency_up{dependency="reader"}': 1,
    });
    expect(await scrape(stack.worker)).toMatchObject({
      'laneway_commands_total{type="Notes.create",outcome="applied"}': 3,
      'laneway_commands_total{type="Report",outcome="applied"}': 1,
      'laneway_commands_total{type="Refuse",outcome="rejected"}': 1,
      'laneway_commands_total{type="Fail",outcome="poisoned"}': 1,
      'laneway_command_duration_seconds_bucket{le="30",type="Notes.create"}': 3,
      'laneway_failed_attempts_total{type="Fail"}': 2,
      'laneway_failed_attempts_total{type="Refuse"}': 0,
      'laneway_pool_size{pool="handlers"}': 10,
    });
    expect(await scrape(stack.reader)).toMatchObject({
      'laneway_pool_size{pool="main"}': 10,
      'laneway_pool_waiting{pool="main"}': 0,
    });
    expect((await stack.http.get('/metrics')).status).toBe(404);
  });

  test('show the backlog, its age, poison and blocked lanes', async () => {
    await stack.http.post('/commands', { type: 'Fail' });
    const metrics = await waitFor(async () => {
      const found = await scrape(stack.gateway);
      return found.laneway_backlog_age_seconds! > 0 ? found : undefined;
    });
    expect(metrics).toMatchObject({
      laneway_backlog: 1,
      laneway_backlog_held: 1,
      laneway_backlog_runnable: 0,
      laneway_poisoned: 1,
      laneway_blocked_lanes: 1,
      laneway_workers: 1,
    });
  });

  test('are those that the manual lists, and include all that the alerts and KEDA ask for', async () => {
    const texts = await Promise.all(
      [stack.gateway, stack.worker, stack.reader].map(({ ops }) => ops.get('/metrics')),
    );
    const namesIn = (text: string) => [...new Set(text.match(/\blaneway_\w+/g))].sort();
    const namesInFile = (file: string) => namesIn(readFileSync(join(REPOSITORY, file), 'utf8'));
    const served = namesIn(texts.flatMap(({ text }) => text.match(/^# TYPE .*/gm)).join());
    expect(namesInFile('docs/monitoring.md')).toEqual(served);
    for (const file of ['monitoring/alerts.yml', 'k8s/components/keda/scaled-workers.yaml'])
      expect(served).toEqual(expect.arrayContaining(namesInFile(file)));
  });

  test('take no label from a caller', async () => {
    for (const path of ['/chosen', '/api/chosen', '/commands/chosen', '/odata/v4/chosen?$top=chosen'])
      await stack.http.get(path);
    await stack.http.request('PURGE', '/api/Notes');
    await send('chosen');
    await stack.sql(`select laneway.send('chosen', '{}')`);
    await waitFor(
      async () => (await scrape(stack.worker))['laneway_commands_total{type="other",outcome="poisoned"}'],
    );

    const series = Object.keys({ ...(await scrape(stack.gateway)), ...(await scrape(stack.worker)) });
    expect(series.filter((name) => /chosen|PURGE/.test(name))).toEqual([]);
  });
});

describe('a trace', () => {
  test('leads from the caller through the gateway to the handler, and on to what it sends', async () => {
    const { traceId, traceparent } = newTrace();
    const { id, result } = await send('Report', { again: true }, { traceparent, 'x-request-id': 'order-7' });
    const spans = await spansOf(traceId, 5);
    const named = (name: string, commandId?: string) =>
      spans.find((span) => span.name === name && span.attributes['laneway.command.id'] === commandId)!;
    const [request, attempt] = [named('POST /commands'), named('attempt Report', id)];

    expect(request).toMatchObject({ service: 'laneway-gateway', parentSpanId: PARENT });
    expect(request.attributes).toMatchObject({ 'http.response.status_code': 202 });
    expect(attempt).toMatchObject({ service: 'laneway-worker', parentSpanId: request.spanId });
    expect(named('command Report', id).parentSpanId).toBe(request.spanId);
    expect(named('attempt Report', result.next).parentSpanId).toBe(attempt.spanId);
    expect(result).toMatchObject({ requestId: 'order-7', traceparent: `00-${traceId}-${attempt.spanId}-01` });
    expect((await stack.http.get(`/commands/${result.next}`)).body.result.requestId).toBe('order-7');
    expect(stack.worker.logs()).toContainEqual(
      expect.objectContaining({ msg: 'From the handler', commandId: id, requestId: 'order-7' }),
    );
  });

  test.each([
    ['/api/Notes', { Text: 'x' }],
    ['/odata/v4/Notes', { Text: 'x' }],
    ['/odata/v2/Notes', { Text: 'x' }],
    ['/odata/v4/$batch', { requests: [{ id: '1', method: 'POST', url: 'Notes', body: { Text: 'x' } }] }],
  ])('covers a built-in that comes by %s', async (path, body) => {
    const { traceId, traceparent } = newTrace();
    const requestId = (await stack.http.post(path, body, { traceparent })).headers.get('x-request-id');
    expect((await spansOf(traceId, 2)).map(({ name }) => name)).toContain('command Notes.create');
    for (const service of [stack.gateway, stack.worker])
      await waitFor(() => service.logs().some((line) => line.requestId === requestId));
  });

  test('marks each attempt that failed, and is not exported where the caller did not sample it', async () => {
    const [unsampled, { traceId, traceparent }] = [newTrace('00'), newTrace()];
    const { result } = await send('Report', null, { traceparent: unsampled.traceparent });
    await send('Fail', null, { traceparent, lane: 'mine' });
    const attempts = (await spansOf(traceId, 4)).filter(({ name }) => name === 'attempt Fail');
    expect(attempts.map(({ status }) => status)).toEqual(Array(2).fill({ code: 2, message: 'It broke' }));
    expect(result.traceparent).toMatch(new RegExp(`^00-${unsampled.traceId}-\\w{16}-00$`));
    expect(await spansOf(unsampled.traceId, 0)).toEqual([]);
  });
});

test.each([
  [`00-${'a'.repeat(32)}-${PARENT}-01`, `00-${'a'.repeat(32)}-${PARENT}-01`],
  [`01-${'a'.repeat(32)}-${PARENT}-01-later`, `00-${'a'.repeat(32)}-${PARENT}-01`],
  [`00-${'a'.repeat(32)}-${PARENT}-01-later`, null],
  [`ff-${'a'.repeat(32)}-${PARENT}-01`, null],
  [`00-${'0'.repeat(32)}-${PARENT}-01`, null],
  [`00-${'a'.repeat(32)}-${'0'.repeat(16)}-01`, null],
  [`00-${'A'.repeat(32)}-${PARENT}-01`, null],
  ['', null],
])('the traceparent %s is read as %s', (traceparent, expected) => {
  expect(traceparentOf({ headers: { traceparent } } as unknown as IncomingMessage)).toBe(expected);
});
