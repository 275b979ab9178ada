import { setTimeout as sleep } from 'node:timers/promises';
import { digits } from '../rig/compare.js';
import { Laneway } from '../rig/laneway.js';
import type { Rig } from '../rig/rig.js';
import { countersSchema } from '../writes/counters.js';

// An idle connection may take ten seconds to report its counts.
const SETTLING = 11_000;
const WATCHED = 20_000;

export async function idle(rig: Rig): Promise<void> {
  const storage = await rig.storage(countersSchema({ lanes: 1 }));
  const laneway = await Laneway.start(rig, storage);
  const transactions = async (): Promise<number> => {
    const { rows } = await storage.pool.query<{ count: string }>(
      'select xact_commit + xact_rollback as count from pg_stat_database where datname = current_database()',
    );
    return Number(rows[0]?.count);
  };
  await sleep(SETTLING);
  const before = await transactions();
  await sleep(WATCHED);
  const rate = (1000 * ((await transactions()) - before)) / WATCHED;
  console.log(`\nAn idle stack\n  ${digits(rate)} transactions a second\n  ${laneway.memory()}`);
}
