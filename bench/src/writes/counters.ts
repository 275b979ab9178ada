import type pg from 'pg';
import type { Setting } from '../peers/peer.js';
import { until } from '../rig/until.js';

/** A trigger counts each row's updates, and those that did not follow on from the one before. */
export function countersSchema(rows: number): string {
  return `
    create table counters (
      id integer primary key, value integer not null default 0,
      updates integer not null default 0, disorders integer not null default 0,
      first_at timestamptz, last_at timestamptz
    ) with (fillfactor = 50);
    insert into counters (id) select generate_series(1, ${rows});
    create function audit() returns trigger language plpgsql as $$ begin
      new.updates := old.updates + 1;
      if new.value <> old.value + 1 then new.disorders := old.disorders + 1; end if;
      new.last_at := clock_timestamp();
      if old.first_at is null then new.first_at := new.last_at; end if;
      return new;
    end $$;
    create trigger audit before update of value on counters for each row execute function audit();
    create table inbox (id uuid primary key);
    analyze counters`;
}

interface Totals {
  readonly updates: number;
  readonly disorders: number;
  readonly values: number[];
  readonly first: number;
  readonly last: number;
}

/** Knows what was sent to each counter, and checks the table against it. */
export class Counters {
  private readonly values: number[];
  private sent = 0;

  constructor(
    private readonly pool: pg.Pool,
    rows: number,
  ) {
    this.values = Array<number>(rows).fill(0);
  }

  /**
   * The next `count` commands, going round the counters, for each connection. A counter's commands all go
   * over one connection, so each is acknowledged before the next is sent.
   */
  next(count: number, connections: number): Setting[][] {
    const settings = Array.from({ length: connections }, (): Setting[] => []);
    for (const end = this.sent + count; this.sent < end; this.sent++) {
      const index = this.sent % this.values.length;
      const value = (this.values[index] = Number(this.values[index]) + 1);
      settings[index % connections]?.push({ id: index + 1, value });
    }
    return settings;
  }

  async forgetTimes(): Promise<void> {
    await this.pool.query('update counters set first_at = null where first_at is not null');
  }

  /** Waits for all that was sent, and fails unless each was applied once and in order. Times are as `Date.now()`. */
  async applied(): Promise<{ readonly first: number; readonly last: number }> {
    await until('the commands to be applied', async () => {
      const { rows } = await this.pool.query<{ sum: string }>('select sum(updates) from counters');
      return Number(rows[0]?.sum) >= this.sent;
    });
    const { rows } = await this.pool.query<Totals>(`
      select sum(updates)::integer as updates, sum(disorders)::integer as disorders,
        array_agg(value order by id) as values,
        extract(epoch from min(first_at))::float8 * 1000 as first,
        extract(epoch from max(last_at))::float8 * 1000 as last
      from counters`);
    const [{ updates, disorders, values, first, last }] = rows as [Totals];
    const wrong = values.filter((value, index) => value !== this.values[index]).length;
    if (updates === this.sent && disorders === 0 && wrong === 0) return { first, last };
    throw new Error(`${this.sent} sent, ${updates} applied, ${disorders} out of order, ${wrong} rows wrong.`);
  }
}
