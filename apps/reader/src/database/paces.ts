import { LRUCache } from 'lru-cache';

const MOST_STATEMENTS = 2000;
const LARGEST_COMPANY = 16;
/** The milliseconds that a company's queries should take in all. */
const TIME_FOR_A_COMPANY = 20;
/** A busy reader hears its answers late, so one slower run is believed only in part. */
const MOST_GROWTH = 1.5;

/** How long each statement's reads have lately taken, and so how many of them may go together. */
export class Paces {
  private readonly times = new LRUCache<string, number>({ max: MOST_STATEMENTS });

  companySize(statement: string): number {
    const time = this.times.get(statement);
    return time === undefined ? 1 : Math.min(LARGEST_COMPANY, Math.floor(TIME_FOR_A_COMPANY / time));
  }

  /** `time` is the milliseconds for each read, and infinite where one failed. */
  note(statement: string, time: number): void {
    if (time > TIME_FOR_A_COMPANY) this.times.delete(statement);
    else this.times.set(statement, Math.min(time, MOST_GROWTH * (this.times.get(statement) ?? time)));
  }
}
