import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { atEndOfFile } from './clean-up.js';
import { waitFor } from './wait-for.js';

export const CLI = process.env.TEST_CLI!;

export type Variables = Record<string, string | undefined>;

/** A child process whose output is kept. It is killed when the test file ends. */
export class TestProcess {
  stdout = '';
  stderr = '';
  running = true;
  /** The exit code, or the name of the signal that ended it. */
  readonly exited: Promise<number | string>;
  private readonly child: ChildProcess;

  /** Only `PATH` is inherited, so that a developer's own `DATABASE_URL` is never touched. */
  constructor(program: string, args: string[], options: SpawnOptions = {}) {
    const env = { PATH: process.env.PATH, ...options.env };
    this.child = spawn(program, args, { ...options, env, stdio: ['ignore', 'pipe', 'pipe'] });
    for (const stream of ['stdout', 'stderr'] as const) {
      this.child[stream]!.setEncoding('utf8').on('data', (text: string) => {
        this[stream] += text;
        if (process.env.TEST_LOGS) process.stderr.write(text);
      });
    }
    this.child.on('error', (error) => (this.stderr += String(error)));
    this.exited = new Promise((resolve) => {
      this.child.on('close', (code, signal) => {
        this.running = false;
        resolve(code ?? signal!);
      });
    });
    atEndOfFile(() => this.kill());
  }

  get pid() {
    return this.child.pid!;
  }

  get output() {
    return this.stdout + this.stderr;
  }

  /** The JSON log lines so far. */
  logs(): Record<string, unknown>[] {
    const wholeLines = this.stdout.split('\n').slice(0, -1);
    return wholeLines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
  }

  signal(signal: NodeJS.Signals) {
    this.child.kill(signal);
  }

  stop() {
    this.signal('SIGTERM');
    return this.exited;
  }

  kill() {
    this.signal('SIGKILL');
    return this.exited;
  }

  waitForOutput(pattern: RegExp) {
    return this.whileRunning(() => pattern.exec(this.output));
  }

  /** `waitFor`, but it fails at once, with the process's output, if the process ends first. */
  async whileRunning<Value>(condition: () => Value | Promise<Value>): Promise<NonNullable<Value>> {
    try {
      let value: Value | undefined;
      await waitFor(
        async () => {
          // Asked once more after the end, since the last output may be what was waited for.
          const ended = !this.running;
          value = await Promise.resolve(condition()).catch(() => undefined);
          return value || ended;
        },
        { timeout: 50_000 },
      );
      if (value) return value;
      throw new Error('The process ended');
    } catch (error) {
      throw new Error(`${String(error)}\n${this.child.spawnargs.join(' ')}\n${this.output}`, {
        cause: error,
      });
    }
  }
}

export function spawnCli(args: string[], options: SpawnOptions = {}) {
  return new TestProcess(process.execPath, [CLI, ...args], options);
}

/** Runs `laneway` to its end. */
export async function runCli(args: string[], options: SpawnOptions = {}) {
  const cli = spawnCli(args, options);
  return { code: await cli.exited, stdout: cli.stdout, stderr: cli.stderr, output: cli.output };
}
