import { createServer } from 'node:http';
import type { Address } from '#config';
import { listen } from '../listen.js';
import type { Health } from './health.js';
import { answerProbe, sendJson } from './health-routes.js';

/** Serves the probes on `OPS_PORT` for as long as the process lives, shutdown included. */
export async function startOpsServer(health: Health, address: Address): Promise<void> {
  const server = createServer((request, response) => {
    if (answerProbe(health, request, response)) return;
    const message = 'This port answers GET /health/live and GET /health/ready.';
    sendJson(response, 404, { error: { code: 'UnknownRoute', message, details: [] } });
  });
  await listen(server, address, 'OPS_PORT');
}
