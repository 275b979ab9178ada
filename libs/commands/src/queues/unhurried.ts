/** Acts at once on a lone request. Under a stream of them it acts once in each interval, and once after the last. */
export class Unhurried {
  private timer: NodeJS.Timeout | undefined;
  private wanted = false;

  constructor(
    private readonly interval: number,
    private readonly act: () => void,
  ) {}

  request(): void {
    this.wanted = true;
    if (!this.timer) this.flush();
  }

  /** Acts now on what was put off. */
  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!this.wanted) return;
    this.wanted = false;
    this.timer = setTimeout(() => this.flush(), this.interval).unref();
    this.act();
  }
}
