import { within } from '#commands';
import { Database } from '#database';
import type { Logger } from '#service';

const CHECK_INTERVAL = 1000;
const PATIENCE = 2000;

/** Keeps track of whether the replica answers, so that no query has to wait to find out. */
export class ReplicaWatch {
  isUp = true;
  private readonly probes: Database;

  constructor(
    url: string,
    private readonly log: Logger,
  ) {
    this.probes = new Database({ url, name: 'laneway reader health', size: 1 });
  }

  /** Resolves after the first check. */
  async start(): Promise<void> {
    try {
      await within(PATIENCE, this.probes.query('select'));
      if (!this.isUp) this.log.info('The replica is back');
      this.isUp = true;
    } catch (error) {
      const reason = String((error as Error).cause ?? error);
      if (this.isUp)
        this.log.warn({ reason }, 'DATABASE_REPLICA_URL does not answer: reading from the primary');
      this.isUp = false;
    }
    setTimeout(() => void this.start(), CHECK_INTERVAL).unref();
  }
}
