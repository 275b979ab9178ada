import { existsSync, readdirSync, readFileSync } from 'node:fs';

const MICROSECONDS_PER_TICK = 10_000;

/** Gives the microseconds of CPU that a process and its children have used until now. Only Linux tells. */
export function readProcessorTimes(): (pid: number) => number {
  const times = new Map<number, number>();
  for (const name of existsSync('/proc') ? readdirSync('/proc').filter((one) => /^\d+$/.test(one)) : []) {
    const fields = statusOf(name);
    // User and system time: its own, and that of the children that have ended.
    const time = fields.slice(11, 15).reduce((sum, ticks) => sum + ticks, 0) * MICROSECONDS_PER_TICK;
    for (const pid of [Number(name), fields[1] ?? 0]) times.set(pid, (times.get(pid) ?? 0) + time);
  }
  return (pid) => times.get(pid) ?? 0;
}

/** The fields after its name. A process may have ended since it was listed. */
function statusOf(pid: string): number[] {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/.*\) /s, '').split(' ').map(Number);
  } catch {
    return [];
  }
}
