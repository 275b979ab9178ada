import { setTimeout as sleep } from 'node:timers/promises';

/** Throws, or gives `false`, while the service cannot do its work. */
export type ReadinessCheck = () => unknown;

export interface Readiness {
  readonly status: 'starting' | 'ready' | 'unavailable' | 'stopping';
  readonly checks: Readonly<Record<string, boolean>>;
}

const CHECK_TIMEOUT = 2000;

/** Whether the service should be sent work. Each module states what it needs. */
export class Health {
  stage: 'starting' | 'running' | 'stopping' = 'starting';
  private readonly checks = new Map<string, ReadinessCheck>();
  private underWay: Promise<Readiness> | undefined;

  require(name: string, check: ReadinessCheck): void {
    this.checks.set(name, check);
  }

  async readiness(): Promise<Readiness> {
    if (this.stage !== 'running') return { status: this.stage, checks: {} };
    // Probes need no credential, so those that arrive together share one round of checks.
    this.underWay ??= this.runChecks().finally(() => (this.underWay = undefined));
    return this.underWay;
  }

  private async runChecks(): Promise<Readiness> {
    const results = await Promise.all(
      [...this.checks].map(async ([name, check]) => [name, await passes(check)] as const),
    );
    const status = results.every(([, passed]) => passed) ? 'ready' : 'unavailable';
    return { status, checks: Object.fromEntries(results) };
  }
}

async function passes(check: ReadinessCheck): Promise<boolean> {
  try {
    return (await Promise.race([check(), sleep(CHECK_TIMEOUT, false, { ref: false })])) !== false;
  } catch {
    return false;
  }
}
