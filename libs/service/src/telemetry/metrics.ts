import type pg from 'pg';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300];
// Each sample wakes an idle process.
const EVENT_LOOP_SAMPLING = 50;

/** One process's Prometheus metrics. No label may take its value from a caller. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly registers = [this.registry];
  private readonly readings: (() => unknown)[] = [];
  private readonly connections = this.gauge(
    'laneway_pool_connections',
    'Open connections to Postgres, busy or idle.',
    ['pool', 'state'],
  );
  private readonly poolSize = this.gauge('laneway_pool_size', 'The most connections of a pool.', ['pool']);
  private readonly waiting = this.gauge('laneway_pool_waiting', 'Work waiting for a connection.', ['pool']);

  constructor() {
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: EVENT_LOOP_SAMPLING });
  }

  counter<Label extends string>(name: string, help: string, labelNames: Label[]): Counter<Label> {
    return new Counter({ name, help, labelNames, registers: this.registers });
  }

  gauge<Label extends string>(name: string, help: string, labelNames: Label[] = []): Gauge<Label> {
    return new Gauge({ name, help, labelNames, registers: this.registers });
  }

  /** A histogram of seconds. */
  durations<Label extends string>(name: string, help: string, labelNames: Label[]): Histogram<Label> {
    return new Histogram({ name, help, labelNames, buckets: SECONDS, registers: this.registers });
  }

  /** `read` sets gauges, and must not fail. Between scrapes they cost nothing. */
  onScrape(read: () => unknown): void {
    this.readings.push(read);
  }

  watchPool(pool: string, source: pg.Pool, waiting = (): number => source.waitingCount): void {
    this.onScrape(() => {
      this.connections.set({ pool, state: 'busy' }, source.totalCount - source.idleCount);
      this.connections.set({ pool, state: 'idle' }, source.idleCount);
      this.poolSize.set({ pool }, source.options.max);
      this.waiting.set({ pool }, waiting());
    });
  }

  async scrape(): Promise<{ contentType: string; text: string }> {
    await Promise.all(this.readings.map((read) => read()));
    return { contentType: this.registry.contentType, text: await this.registry.metrics() };
  }
}
