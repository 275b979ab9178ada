import type { Limits } from '#config';
import { LanewayError } from '#errors';

/** Bounds the rows that one command names or writes, and with them how long it holds its locks. */
export class RowBudget {
  private spent = 0;

  constructor(private readonly limits: Pick<Limits, 'rowsPerWrite'>) {}

  /** How many rows to ask for, so that too many can be told from just enough. */
  get probe(): number {
    return this.limits.rowsPerWrite + 1;
  }

  spend(rows: number): void {
    this.spent += rows;
    if (this.spent <= this.limits.rowsPerWrite) return;
    const message = `One write may touch at most ${this.limits.rowsPerWrite} rows (limits.rowsPerWrite).`;
    throw new LanewayError('LimitExceeded', message);
  }
}
