/** The one command of the write benchmarks: give a counter its next value. */
export interface Setting {
  readonly id: number;
  readonly value: number;
}

export interface Job extends Setting {
  /** What the inbox knows it by. */
  readonly commandId: string;
}

/** An ordered queue. */
export interface Peer {
  /** Gives the function that adds a job. With `wait`, that resolves once the job is done. */
  producer(): Promise<(job: Job, wait: boolean) => Promise<unknown>>;
  consume(apply: (jobs: readonly Job[]) => Promise<unknown>): Promise<unknown>;
}

export const { DATABASE_URL = '', REDIS_URL = '' } = process.env;
