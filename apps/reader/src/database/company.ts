import { Cancellation, readCancelled } from '../cancellation.js';
import type { Asked } from './round-trip.js';

export interface Read extends Asked {
  readonly cancellation: Cancellation;
  reject(error: unknown): void;
}

/** Reads of one statement that share a turn on a connection. */
export class Company {
  /** Requested once nobody wants any of them. */
  readonly cancellation = new Cancellation();
  readonly reads = new Set<Read>();
  private readonly closesAt: number;

  constructor(
    readonly statement: string,
    private readonly most: number,
    openFor: number,
  ) {
    this.closesAt = performance.now() + openFor;
  }

  get hasRoom(): boolean {
    return this.reads.size < this.most && performance.now() < this.closesAt && !this.cancellation.isRequested;
  }

  add(read: Read): this {
    this.reads.add(read);
    read.cancellation.onRequest = (): void => this.drop(read);
    if (read.cancellation.isRequested) this.drop(read);
    return this;
  }

  /** The last one stays until its query has been stopped. */
  private drop(read: Read): void {
    if (this.reads.size === 1) return this.cancellation.request();
    this.reads.delete(read);
    read.reject(readCancelled());
  }
}
