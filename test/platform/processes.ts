import { execFileSync } from 'node:child_process';

export interface Listed {
  pid: number;
  parent: number;
  command: string;
}

/** Every process that still runs. A zombie has ended, though nobody has collected it. */
function livingProcesses(): Listed[] {
  return execFileSync('ps', ['-Aww', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8', maxBuffer: 1e8 })
    .split('\n')
    .map((line) => /^\s*(\d+)\s+(\d+)\s+[^Z\s]\S*\s+(.*)/.exec(line))
    .filter((match) => match !== null)
    .map(([, pid, parent, command]) => ({ pid: Number(pid), parent: Number(parent), command: command! }));
}

export function descendantsOf(pid: number, all = livingProcesses()): Listed[] {
  return all
    .filter(({ parent }) => parent === pid)
    .flatMap((child) => [child, ...descendantsOf(child.pid, all)]);
}

export function survivorsOf(processes: Pick<Listed, 'pid'>[]): Listed[] {
  return livingProcesses().filter((living) => processes.some(({ pid }) => pid === living.pid));
}
