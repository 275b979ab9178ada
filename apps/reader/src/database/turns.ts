import { LanewayError } from '#errors';
import type { Cancellation } from '../cancellation.js';

/** Hands out a fixed number of turns, first come first served. Unlike the pool's own queue, it can be left. */
export class Turns {
  private readonly waiting = new Set<() => void>();

  constructor(
    private free: number,
    private readonly longestWait: number,
  ) {}

  async take(cancellation: Cancellation): Promise<void> {
    cancellation.throwIfRequested();
    if (this.free > 0) this.free--;
    else await this.wait(cancellation);
  }

  giveBack(): void {
    const [next] = this.waiting;
    if (next) next();
    else this.free++;
  }

  private wait(cancellation: Cancellation): Promise<void> {
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.waiting.delete(proceed);
        cancellation.onRequest = undefined;
        clearTimeout(timer);
      };
      const proceed = (): void => {
        leave();
        resolve();
      };
      const giveUp = (): void => {
        leave();
        const message = `No connection came free within ${this.longestWait} ms (limits.queryTime). Try again shortly.`;
        reject(new LanewayError('ReadersBusy', message));
      };
      const timer = setTimeout(giveUp, this.longestWait);
      cancellation.onRequest = giveUp;
      this.waiting.add(proceed);
    });
  }
}
