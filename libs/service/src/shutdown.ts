import type { Logger } from 'pino';

/** Stop taking work, finish or hand back what was taken, then let go of connections. */
const PHASES = ['intake', 'work', 'connections'] as const;

export type ShutdownPhase = (typeof PHASES)[number];

/** What has to happen before the process ends. The shared `Database` stays open through every phase. */
export class Shutdown {
  private readonly hooks: { phase: ShutdownPhase; run: () => unknown }[] = [];

  constructor(private readonly log: Logger) {}

  /** Hooks of one phase run side by side. The next phase begins when all of them have ended. */
  on(phase: ShutdownPhase, run: () => unknown): void {
    this.hooks.push({ phase, run });
  }

  async run(): Promise<void> {
    for (const phase of PHASES) {
      const due = this.hooks.filter((hook) => hook.phase === phase);
      await Promise.all(due.map((hook) => this.attempt(hook.run, phase)));
    }
  }

  private async attempt(run: () => unknown, phase: ShutdownPhase): Promise<void> {
    try {
      await run();
    } catch (error) {
      this.log.warn({ err: error, phase }, 'A step of the shutdown failed');
    }
  }
}
