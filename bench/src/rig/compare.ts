import type { Rig } from './rig.js';

export interface Run {
  readonly figure: number;
  /** Each request's, in milliseconds. */
  readonly times: readonly number[];
  /** The rig's processor times, for each request. */
  readonly costs?: readonly number[];
}

export interface Entry {
  readonly name: string;
  run(): Promise<Run>;
}

const COSTS = 'CPU, µs: Postgres + Redis + Node + load';

/** Runs the entries in turn, round after round, and prints each one's median and the first one's ratio to it. */
export async function compare(
  rig: Rig,
  title: string,
  unit: string,
  entries: readonly Entry[],
): Promise<void> {
  const runs = entries.map((): Run[] => []);
  for (let round = 0; round < rig.settings.rounds; round++) {
    for (const [index, entry] of entries.entries()) runs[index]?.push(await entry.run());
  }
  const medians = runs.map((own) => percentile(figuresOf(own), 50));
  const rows = runs.map((own, index) => {
    const times = own.flatMap((run) => run.times);
    return [
      entries[index]?.name ?? '',
      digits(medians[index]),
      `${digits(Math.min(...figuresOf(own)))}–${digits(Math.max(...figuresOf(own)))}`,
      index === 0 ? '' : `${(Number(medians[0]) / Number(medians[index])).toFixed(2)}×`,
      times.length === 0 ? '' : digits(percentile(times, 99)),
      own.at(-1)?.costs?.map(Math.round).join(' + ') ?? '',
    ];
  });
  printTable(title, [['', unit, 'spread', 'first ÷ this', 'p99 answer, ms', COSTS], ...rows]);
}

export function percentile(values: readonly number[], rank: number): number {
  const sorted = Float64Array.from(values).sort();
  const place = ((sorted.length - 1) * rank) / 100;
  return (Number(sorted[Math.floor(place)]) + Number(sorted[Math.ceil(place)])) / 2;
}

export function digits(value: number | undefined): string {
  return Number(value).toLocaleString('en', { maximumSignificantDigits: 3 });
}

export function printTable(title: string, rows: readonly (readonly string[])[]): void {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(width(0)) : cell.padStart(width(column));
  console.log(`\n${title}\n${rows.map((row) => `  ${row.map(pad).join('   ')}`.trimEnd()).join('\n')}`);
}

function figuresOf(runs: readonly Run[]): number[] {
  return runs.map(({ figure }) => figure);
}
