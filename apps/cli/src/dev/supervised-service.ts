import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { StartupError } from '#errors';
import type { ServiceName } from '#service';

const FIRST_DELAY = 100;
const LONGEST_DELAY = 10_000;
const STOP_TIME = 10_000;

/** A service in a child process, which is started again whenever it ends. */
export class SupervisedService {
  private child: ChildProcess | undefined;
  private restart: NodeJS.Timeout | undefined;
  private delay = FIRST_DELAY;
  private stopping = false;

  constructor(
    private readonly name: ServiceName,
    private readonly variables: NodeJS.ProcessEnv,
  ) {}

  /** A service that fails its first start has printed why, and would only fail again. */
  start(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.spawn()
        .once('message', () => resolve())
        .once('error', reject)
        .once('exit', () => reject(new StartupError(`The ${this.name} did not start.`)));
    });
  }

  async stop(): Promise<void> {
    this.stopping = true;
    clearTimeout(this.restart);
    const { child } = this;
    if (child?.pid === undefined) return;
    child.kill('SIGTERM');
    const force = setTimeout(() => child.kill('SIGKILL'), STOP_TIME);
    await once(child, 'exit');
    clearTimeout(force);
  }

  private spawn(): ChildProcess {
    this.child = fork(new URL('service-process.js', import.meta.url), [this.name], { env: this.variables });
    this.child.once('message', () => (this.delay = FIRST_DELAY));
    this.child.once('exit', (code, signal) => this.ended(signal ?? `exit code ${code}`));
    return this.child;
  }

  private ended(how: string): void {
    this.child = undefined;
    if (this.stopping) return;
    this.restart = setTimeout(() => {
      console.error(`The ${this.name} ended (${how}). Starting it again.`);
      this.spawn();
    }, this.delay);
    // Slower each time that it fails to start, as it will while the config file is broken.
    this.delay = Math.min(this.delay * 2, LONGEST_DELAY);
  }
}
