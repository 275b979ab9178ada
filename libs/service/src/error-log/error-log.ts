import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Config } from '#config';
import { Database } from '#database';
import { type ErrorEntry, fingerprintOf, storable } from './entry.js';
import { REQUEST_IDS_KEPT, storeErrors, type Tally } from './store-errors.js';

const MOST_WAITING = 500;
/** Between writes, so that a storm of errors costs the database little. */
const PAUSE = 200;
const TRIM_INTERVAL = 60 * 60 * 1000;

/** Keeps errors in `laneway.errors`, over a connection of its own: no rollback of the failed work undoes it. */
export class ErrorLog {
  private readonly database: Database;
  private readonly waiting = new Map<string, Tally>();
  private writing: Promise<void> | undefined;
  private log: Logger | undefined;

  constructor(
    service: string,
    url: string,
    private readonly options: Config['errorLog'],
  ) {
    this.database = new Database({ url, name: `laneway ${service} errors`, size: 1 });
  }

  /** Begins to write, once the table is known to be there. What cannot be written goes to `log`. */
  open(log: Logger): void {
    this.log = log;
    setInterval(() => void this.write([]), TRIM_INTERVAL).unref();
    this.wake();
  }

  /** Never throws and never waits. */
  record(occurrence: ErrorEntry): void {
    const entry = storable(occurrence);
    const fingerprint = fingerprintOf(entry);
    const earlier = this.waiting.get(fingerprint);
    if (!earlier && this.waiting.size >= MOST_WAITING) {
      return this.log?.warn({ entry }, 'The error log is too far behind to take this entry');
    }
    const requestIds = [entry.requestId ?? [], earlier?.requestIds ?? []].flat().slice(0, REQUEST_IDS_KEPT);
    this.waiting.set(fingerprint, { ...entry, fingerprint, requestIds, count: (earlier?.count ?? 0) + 1 });
    this.wake();
  }

  /** Settles when nothing is left to write. */
  async written(): Promise<void> {
    await this.writing;
  }

  private wake(): void {
    if (this.log && this.waiting.size > 0) this.writing ??= this.writeWaiting();
  }

  private async writeWaiting(): Promise<void> {
    while (this.waiting.size > 0) {
      const tallies = [...this.waiting.values()];
      this.waiting.clear();
      await this.write(tallies);
      if (this.waiting.size > 0) await sleep(PAUSE);
    }
    this.writing = undefined;
  }

  private async write(tallies: readonly Tally[]): Promise<void> {
    try {
      await storeErrors(this.database, tallies, this.options);
    } catch (error) {
      // As a warning: an error would come straight back here.
      for (const entry of tallies)
        this.log?.warn({ entry, reason: String(error) }, 'The error log could not be written');
    }
  }
}
