import { digits, printTable } from '../rig/compare.js';
import type { Rig } from '../rig/rig.js';
import { laneway } from '../writes/contenders.js';
import { LANES, measure } from '../writes/works.js';
import { httpToApplied } from '../writes/writer.js';

const SOAK_MINUTES = 10;
const SOAK_RUN = 20_000;

// As a day of work leaves them: ids that begin with their time, and outcomes in the order of their commits.
const MILLION_FINISHED = `
  insert into laneway.commands (
    id, accepted_at, type, payload, caller, owner, built_in, batchable, lane_id, lane,
    state, attempts, result, finished_at, outcome_xid
  )
  select (lpad(to_hex((extract(epoch from at) * 1000)::bigint), 12, '0') || left(md5(n::text), 20))::uuid,
    at, 'counters.update', json_build_object('key', json_build_object('id', n % 1000), 'values', json_build_object('value', n)),
    '{"sub":"anonymous","roles":["admin"]}', 'anonymous', true, true, md5((n % 1000)::text)::uuid, 'counters/' || n % 1000,
    'applied', 1, json_build_object('id', n % 1000, 'value', n, 'disorders', 0), at, pg_current_xact_id()
  from generate_series(1, 1000000) n, lateral (select now() - (1000001 - n) * interval '80 ms') made (at)`;

export function journalGrowth(rig: Rig): Promise<void> {
  return measure(rig, {
    title: 'HTTP to applied, as the journal grows',
    contenders: [
      laneway('A new journal, 1,000 lanes'),
      laneway('A million finished commands', { seed: MILLION_FINISHED }),
      { ...laneway('100,000 lanes'), lanes: 100_000 },
    ],
  });
}

export async function soak(rig: Rig): Promise<void> {
  const deployment = await laneway('Laneway', { retention: '30s' }).deploy(rig, { lanes: LANES });
  await httpToApplied(deployment, SOAK_RUN);
  const rates: string[] = [];
  while (rates.length < SOAK_MINUTES) {
    const start = performance.now();
    let applied = 0;
    for (; performance.now() - start < 60_000; applied += SOAK_RUN) await httpToApplied(deployment, SOAK_RUN);
    rates.push(digits((1000 * applied) / (performance.now() - start)));
  }
  printTable('Ten minutes at full speed, with commands kept for 30 s', [
    ['minute', ...rates.map((_, index) => String(index + 1))],
    ['a second', ...rates],
  ]);
  console.log(`  ${deployment.memory?.()}`);
}
