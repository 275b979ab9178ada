import { setTimeout as sleep } from 'node:timers/promises';
import { type Answer, atEndOfFile, type HttpClient, waitFor } from '../harness/index.js';

const PACE = 30;
const MOST_REQUESTS = 10_000;

/** Callers that each send one request after another, and never try one again. */
export function startLoad(http: HttpClient) {
  const command = (lane: string) => (step: number) =>
    http.post('/commands', { type: 'Step', payload: { lane, step } });
  const callers: Record<string, [status: number, request: (step: number) => Promise<Answer>]> = {
    a: [202, command('a')],
    b: [202, command('b')],
    rest: [201, (step) => http.post('/api/Steps', { Lane: 'rest', Step: step })],
    reads: [200, () => http.get('/odata/v4/Steps?$top=1')],
  };
  const sent: Record<string, number> = {};
  const failures: string[] = [];
  let running = true;
  atEndOfFile(() => (running = false));

  const loops = Object.entries(callers).map(async ([name, [expected, request]]) => {
    for (sent[name] = 0; running && sent[name] < MOST_REQUESTS; sent[name]++) {
      const { status, text } = await request(sent[name]).catch((error) => ({ status: 0, text: error.cause }));
      if (status !== expected) failures.push(`${name}: ${status} ${text}`);
      await sleep(PACE);
    }
  });

  return {
    /** Resolves once every caller has had a few more answers. */
    async goesOn() {
      const before = { ...sent };
      await waitFor(() => Object.keys(callers).every((name) => sent[name]! > before[name]! + 5));
    },
    async stop() {
      running = false;
      await Promise.all(loops);
      return { sent, failures };
    },
  };
}
