/** A stream with a request in each stretch of this many milliseconds is dense. */
const STRETCH = 25;

/**
 * Acts at once on a lone request. Under a stream of them it acts once in each interval, and once after the last.
 * For as long as the stream is dense, it draws an interval out, up to `longest`.
 */
export class Unhurried {
  private timer: NodeJS.Timeout | undefined;
  private wanted = false;
  private isDense = false;

  constructor(
    private readonly interval: number,
    private readonly longest: number,
    private readonly act: () => void,
  ) {}

  request(): void {
    this.wanted = this.isDense = true;
    if (!this.timer) this.flush();
  }

  /** Acts now on what was put off. */
  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!this.wanted) return;
    this.wanted = false;
    this.waitUntil(STRETCH);
    this.act();
  }

  private waitUntil(time: number): void {
    this.isDense = false;
    this.timer = setTimeout(() => {
      if (time < (this.isDense ? this.longest : this.interval)) this.waitUntil(time + STRETCH);
      else this.flush();
    }, STRETCH).unref();
  }
}
