import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { until } from './until.js';

export type Variables = Readonly<Record<string, string | number>>;

const KEPT_OUTPUT = 20_000;

/** A child process. Its output is shown only if it fails to start. */
export class Program {
  private readonly child: ChildProcess;
  private readonly ended: Promise<unknown>;
  private output = '';

  constructor(program: string, args: readonly string[], variables: Variables, cwd: string) {
    const env = Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, String(value)]));
    this.child = spawn(program, args, {
      cwd,
      env: { PATH: process.env.PATH, NODE_ENV: 'production', ...env },
    });
    const keep = (text: unknown): void =>
      void (this.output = (this.output + String(text)).slice(-KEPT_OUTPUT));
    this.child.stdout?.on('data', keep);
    this.child.stderr?.on('data', keep);
    this.ended = once(this.child, 'close').catch(keep);
    process.once('exit', () => this.child.kill('SIGKILL'));
  }

  async says(pattern: RegExp): Promise<this> {
    await until(`${this.child.spawnargs.join(' ')} to start`, () => {
      if (pattern.test(this.output)) return true;
      if (this.child.exitCode === null) return false;
      throw new Error(`${this.child.spawnargs.join(' ')} ended:\n${this.output}`);
    });
    return this;
  }

  async succeeds(): Promise<void> {
    await this.ended;
    if (this.child.exitCode !== 0)
      throw new Error(`${this.child.spawnargs.join(' ')} failed:\n${this.output}`);
  }

  get pid(): number {
    return Number(this.child.pid);
  }

  /** The most memory that it has had resident, in MiB. Only Linux tells. */
  get peakMemory(): number {
    if (process.platform !== 'linux') return NaN;
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.child.pid}/status`, 'utf8'))?.[1]) / 1024;
  }

  async stop(): Promise<void> {
    this.child.kill('SIGTERM');
    await this.ended;
  }
}
