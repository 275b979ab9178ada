import type { Service } from '../harness/index.js';

/** A service's metrics, by series as Prometheus spells it: `name{label="value"}`. */
export async function scrape({ ops }: Pick<Service, 'ops'>) {
  const { status, headers, text } = await ops.get('/metrics');
  expect([status, headers.get('content-type')]).toEqual([200, expect.stringMatching(/^text\/plain/)]);
  const samples = [...text.matchAll(/^([^#].*) (\S+)$/gm)];
  return Object.fromEntries(samples.map(([, series, value]) => [series!.trim(), Number(value)]));
}
