import type { Entry, Run } from './compare.js';
import type { Rig } from './rig.js';

const FIRST_COUNT = 1000;
const WARM_UP_RUNS = 3;
const MOST_PER_RUN = 1_000_000;

/**
 * Runs `work`, whose figure is a rate, until it is warm. Gives an entry whose runs each last about as long as
 * the settings say, since one count would be too short for the fastest or too long for the slowest.
 */
export async function warmUp(rig: Rig, name: string, work: (count: number) => Promise<Run>): Promise<Entry> {
  let count = FIRST_COUNT;
  for (let run = 0; run < WARM_UP_RUNS; run++) {
    const { figure } = await work(count);
    count = Math.min(MOST_PER_RUN, Math.max(FIRST_COUNT, Math.round(figure * rig.settings.seconds)));
  }
  return {
    name,
    async run() {
      const before = rig.processorTimes();
      const run = await work(count);
      return {
        ...run,
        costs: rig.processorTimes().map((time, index) => (time - Number(before[index])) / count),
      };
    },
  };
}
