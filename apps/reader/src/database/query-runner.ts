import type { Limits } from '#config';
import type { Database } from '#database';
import { asDatabaseError, databaseUnavailable, isOutage } from '#errors';
import { explainQueryFailure, type Query, type ResultRow } from '#query';
import type { Logger } from '#service';
import type { Cancellation } from '../cancellation.js';
import { Company, type Read } from './company.js';
import { Connections } from './connections.js';
import { Paces } from './paces.js';
import { Turns } from './turns.js';

const READ_ONLY_VIOLATION = '25006';
/** A read that takes this many milliseconds in company runs again alone, and so do those behind it. */
const TIME_IN_COMPANY = 100;
/** A company gives up waiting as one, so a read may join it only in this first part of its wait. */
const SHARE_OF_WAIT = 0.1;

/**
 * Gives each read its turn on a connection. A round trip and a transaction cost more than a small query does, so
 * reads of one quick statement share both where they arrive or wait together. Each still runs a query of its own.
 */
export class QueryRunner {
  private readonly turns: Turns;
  private readonly connections: Connections;
  private readonly waiting = new Set<Company>();
  /** By statement, the last company that waits. */
  private readonly latest = new Map<string, Company>();

  constructor(
    database: Database,
    private readonly limits: Limits,
    log: Logger,
    private readonly paces = new Paces(),
  ) {
    this.turns = new Turns(database.pool.options.max, limits.queryTime);
    this.connections = new Connections(database, limits.queryTime, log);
  }

  /** The reads that wait for a connection. */
  get queueLength(): number {
    return [...this.waiting].reduce((length, { reads }) => length + reads.size, 0);
  }

  run(query: Query, cancellation: Cancellation): Promise<ResultRow | undefined> {
    return new Promise((resolve, reject) => {
      const read = { query, cancellation, resolve, reject };
      const latest = this.latest.get(query.name);
      if (latest?.hasRoom) latest.add(read);
      else this.startWith(read, this.paces.companySize(query.name));
    });
  }

  private startWith(read: Read, companySize: number): void {
    const company = new Company(read.query.name, companySize, SHARE_OF_WAIT * this.limits.queryTime).add(
      read,
    );
    this.inTurn(company).catch((error: unknown) => {
      for (const failed of company.reads) failed.reject(this.explain(error));
    });
  }

  private async inTurn(company: Company): Promise<void> {
    this.waiting.add(company);
    this.latest.set(company.statement, company);
    try {
      await this.turns.take(company.cancellation);
    } finally {
      this.waiting.delete(company);
      if (this.latest.get(company.statement) === company) this.latest.delete(company.statement);
    }
    try {
      await this.answer(company);
    } finally {
      this.turns.giveBack();
    }
  }

  private async answer(company: Company): Promise<void> {
    const { queryTime } = this.limits;
    const reads = [...company.reads];
    const isAlone = reads.length === 1;
    const started = performance.now();
    const { answered, error } = await this.connections.run({
      reads,
      timeLimit: isAlone ? queryTime : Math.min(TIME_IN_COMPANY, queryTime),
      cancellation: company.cancellation,
    });
    this.paces.note(company.statement, error ? Infinity : (performance.now() - started) / reads.length);
    // Only a run of its own may judge a read. A lost connection is no read's doing.
    if (error && (isAlone || !asDatabaseError(error))) throw error;
    for (const read of reads.slice(answered)) this.startWith(read, 1);
  }

  private explain(error: unknown): unknown {
    const { code = '', message = '' } = asDatabaseError(error) ?? {};
    // To a writer this means a demoted primary. Here it means a view that tries to write.
    if (code === READ_ONLY_VIOLATION) return error;
    if (isOutage(error)) return databaseUnavailable(error);
    return explainQueryFailure(code, message, this.limits) ?? error;
  }
}
