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

/**
 * Runs the entries in turn, round after round, and prints each one's median and the first one's ratio to it.
 * A machine's speed drifts, so ratios are taken within each round, and their median is printed.
 */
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
  const rows = runs.map((own, index) => {
    const [figures, times] = [own.map(({ figure }) => figure), own.flatMap((run) => run.times)];
    const ratios = figures.map((figure, round) => Number(runs[0]?.[round]?.figure) / figure);
    const costs = own[0]?.costs?.map((_, part) => median(own.map((run) => Number(run.costs?.[part]))));
    return [
      entries[index]?.name ?? '',
      digits(median(figures)),
      spreadOf(figures),
      index === 0 ? '' : `${digits(median(ratios))}× (${spreadOf(ratios)})`,
      times.length === 0 ? '' : digits(percentile(times, 99)),
      costs?.map(Math.round).join(' + ') ?? '',
    ];
  });
  printTable(title, [['', unit, 'spread', 'first ÷ this', 'p99 answer, ms', COSTS], ...rows]);
}

function percentile(values: readonly number[], rank: number): number {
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

export function median(values: readonly number[]): number {
  return percentile(values, 50);
}

function spreadOf(values: readonly number[]): string {
  return `${digits(Math.min(...values))}–${digits(Math.max(...values))}`;
}
