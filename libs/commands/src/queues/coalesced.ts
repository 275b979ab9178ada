/**
 * Runs a task one at a time. Requests that arrive while it runs fold into one further run, which starts after them.
 * The task must deal with its own errors.
 */
export class Coalesced {
  private running: Promise<void> | undefined;
  private wanted = false;

  constructor(private readonly task: () => Promise<void>) {}

  request(): void {
    this.wanted = true;
    this.running ??= Promise.resolve().then(() => this.run());
  }

  /** Resolves when no run is under way or wanted. */
  async idle(): Promise<void> {
    await this.running;
  }

  private async run(): Promise<void> {
    while (this.wanted) {
      this.wanted = false;
      await this.task();
    }
    this.running = undefined;
  }
}
