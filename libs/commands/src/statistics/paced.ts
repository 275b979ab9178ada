const RESTS_PER_READ = 10;
const LONGEST_REST = 15_000;

/**
 * Shares one reading among all who ask. It is kept for ten times as long as it took, so that watching a large
 * backlog does not slow its draining, and a small one is always fresh. A failure is not kept.
 */
export class Paced<Reading> {
  private latest: Promise<Reading> | undefined;
  private staleAt = 0;

  constructor(private readonly read: () => Promise<Reading>) {}

  get(): Promise<Reading> {
    if (this.latest === undefined || performance.now() >= this.staleAt) this.latest = this.refresh();
    return this.latest;
  }

  private async refresh(): Promise<Reading> {
    const started = performance.now();
    this.staleAt = Infinity;
    try {
      const reading = await this.read();
      const now = performance.now();
      this.staleAt = now + Math.min((now - started) * RESTS_PER_READ, LONGEST_REST);
      return reading;
    } catch (error) {
      this.staleAt = 0;
      throw error;
    }
  }
}
