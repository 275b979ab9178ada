import { setTimeout as sleep } from 'node:timers/promises';

/** Throws, or gives `false`, while something that the service uses is away. */
export type ReadinessCheck = () => unknown;

/** When a service is unready without it: at any time, only until it has first been reached, or never. */
export type Need = 'always' | 'atFirst' | 'never';

export interface Readiness {
  readonly status: 'starting' | 'ready' | 'unavailable' | 'stopping';
  readonly checks: Readonly<Record<string, boolean>>;
}

const CHECK_TIMEOUT = 2000;

/** Whether the service should be sent work. Each module states what it needs. */
export class Health {
  stage: 'starting' | 'running' | 'stopping' = 'starting';
  private readonly checks = new Map<string, ReadinessCheck>();
  private readonly needs = new Map<string, Need>();
  private underWay: Promise<Readiness> | undefined;

  add(name: string, need: Need, check: ReadinessCheck): void {
    this.checks.set(name, check);
    this.needs.set(name, need);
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
    for (const [name, passed] of results) {
      if (passed && this.needs.get(name) === 'atFirst') this.needs.set(name, 'never');
    }
    const isReady = results.every(([name, passed]) => passed || this.needs.get(name) === 'never');
    return { status: isReady ? 'ready' : 'unavailable', checks: Object.fromEntries(results) };
  }
}

async function passes(check: ReadinessCheck): Promise<boolean> {
  try {
    return (await Promise.race([check(), sleep(CHECK_TIMEOUT, false, { ref: false })])) !== false;
  } catch {
    return false;
  }
}
