import { LRUCache } from 'lru-cache';

/** A window of time that began with its first request. */
export interface Window {
  readonly requests: number;
  readonly millisecondsLeft: number;
}

const MOST_CALLERS = 100_000;

/** Counts each caller's requests in this process. */
export class LocalCounter {
  private readonly windows = new LRUCache<string, { requests: number; end: number }>({
    maxSize: MOST_CALLERS,
    sizeCalculation: (): number => 1,
  });

  constructor(private readonly length: number) {}

  count(key: string): Window {
    const now = performance.now();
    let window = this.windows.get(key);
    if (!window || window.end <= now)
      this.windows.set(key, (window = { requests: 0, end: now + this.length }));
    return { requests: ++window.requests, millisecondsLeft: window.end - now };
  }
}
