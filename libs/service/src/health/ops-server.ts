import { createServer, type ServerResponse } from 'node:http';
import type { Address } from '#config';
import { listen } from '../listen.js';
import type { Metrics } from '../telemetry/metrics.js';
import type { Health } from './health.js';
import { answerProbe, sendJson } from './health-routes.js';

const METRICS = /^\/metrics\/?(?:\?|$)/;

/** Serves the probes and the metrics on `OPS_PORT` for as long as the process lives, shutdown included. */
export async function startOpsServer(health: Health, metrics: Metrics, address: Address): Promise<void> {
  const up = metrics.gauge('laneway_dependency_up', 'Whether a readiness check passes.', ['dependency']);
  metrics.onScrape(async () => {
    const { checks } = await health.readiness();
    for (const [dependency, passed] of Object.entries(checks)) up.set({ dependency }, Number(passed));
  });

  const server = createServer((request, response) => {
    if (answerProbe(health, request, response)) return;
    if (request.method === 'GET' && METRICS.test(request.url ?? ''))
      return void sendMetrics(metrics, response);
    const message = 'This port answers GET /health/live, GET /health/ready and GET /metrics.';
    sendJson(response, 404, { error: { code: 'UnknownRoute', message, details: [] } });
  });
  await listen(server, address, 'OPS_PORT');
}

async function sendMetrics(metrics: Metrics, response: ServerResponse): Promise<void> {
  const { contentType, text } = await metrics.scrape();
  response.writeHead(200, { 'content-type': contentType }).end(text);
}
