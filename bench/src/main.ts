import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { journalGrowth, soak } from './growth/journal.js';
import { idle } from './growth/idle.js';
import { paging } from './growth/paging.js';
import { reads } from './reads/reads.js';
import { Rig, type Settings } from './rig/rig.js';
import { backlog, handlers, hotLane, triggers, waited, writes } from './writes/works.js';

const WORKS: Readonly<Record<string, (rig: Rig) => Promise<void>>> = {
  writes,
  triggers,
  handlers,
  backlog,
  waited,
  'hot-lane': hotLane,
  reads,
  growth: journalGrowth,
  paging,
  idle,
  soak,
};

const USAGE = `Usage: npm run bench -- [work…] [--rounds 5] [--seconds 4] [--only name,…] [--profile folder]
Works: ${Object.keys(WORKS).join(', ')}. With none named, all but soak, which takes ten minutes.`;

function readArguments(): Settings & { readonly works: string[] } {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rounds: { type: 'string', default: '5' },
      seconds: { type: 'string', default: '4' },
      only: { type: 'string' },
      profile: { type: 'string' },
    },
  });
  const [rounds, seconds] = [Number(values.rounds), Number(values.seconds)];
  const unknown = positionals.find((name) => !Object.hasOwn(WORKS, name));
  if (unknown) throw new Error(`There is no work named '${unknown}'.`);
  if (!Number.isInteger(rounds) || rounds < 1 || rounds > 100) throw new Error('--rounds is from 1 to 100.');
  if (!(seconds > 0 && seconds <= 60)) throw new Error('--seconds is above 0, and at most 60.');
  const works = positionals.length > 0 ? positionals : Object.keys(WORKS).filter((name) => name !== 'soak');
  return { works, rounds, seconds, only: values.only?.split(','), profile: values.profile };
}

let settings: ReturnType<typeof readArguments>;
try {
  settings = readArguments();
} catch (error) {
  console.error(`${(error as Error).message}\n${USAGE}`);
  process.exit(2);
}

const memory = Math.round(totalmem() / 2 ** 30);
console.log(`${cpus().length} × ${cpus()[0]?.model}, ${memory} GiB, Node ${process.version}`);
for (const name of settings.works) {
  const rig = await Rig.start(settings);
  try {
    await WORKS[name]?.(rig);
  } finally {
    await rig.stop();
  }
}
