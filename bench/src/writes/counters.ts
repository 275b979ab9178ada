import type pg from 'pg';
import type { Setting } from '../peers/peer.js';
import { until } from '../rig/until.js';

export interface Table {
  readonly lanes: number;
  /** Whether a trigger sees each update, and counts those that do not follow on from the one before. */
  readonly isAudited?: boolean;
}

const AUDIT = `
  create function audit() returns trigger language plpgsql as $$ begin
    if new.value <> old.value + 1 then new.disorders := old.disorders + 1; end if;
    return new;
  end $$;
  create trigger audit before update on counters for each row execute function audit()`;

export function countersSchema({ lanes, isAudited }: Table): string {
  return `
    create table counters (
      id integer primary key, value integer not null default 0, disorders integer not null default 0
    ) with (fillfactor = 50);
    insert into counters (id) select generate_series(1, ${lanes});
    create table inbox (id uuid primary key);
    analyze counters;
    ${isAudited ? AUDIT : ''}`;
}

/** Knows what was sent to each counter, and checks the table against it. Times are as `performance.now()`. */
export class Counters {
  private readonly values: number[];
  private sent = 0;
  private checked = 0;

  /** `applied` is SQL that counts the commands recorded as applied, or nothing where records are removed meanwhile. */
  constructor(
    private readonly pool: pg.Pool,
    lanes: number,
    private readonly applied: string | undefined,
  ) {
    this.values = Array<number>(lanes).fill(0);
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

  firstApplied(): Promise<number> {
    return this.reached(this.checked + 1);
  }

  /** Waits for all that was sent, and fails unless every row, and the number of commands applied, is right. */
  async allApplied(): Promise<number> {
    const time = await this.reached(this.sent);
    const { rows } = await this.pool.query<{ values: number[]; disorders: number; applied: number }>(`
      select array_agg(value order by id) as values, sum(disorders)::integer as disorders,
        (${this.applied ?? this.sent})::integer as applied
      from counters`);
    const { values = [], disorders, applied } = rows[0] ?? {};
    const wrong = this.values.filter((value, index) => value !== values[index]).length;
    if (applied !== this.sent || disorders !== 0 || wrong > 0)
      throw new Error(
        `${this.sent} sent, ${applied} applied, ${disorders} out of order, ${wrong} rows wrong.`,
      );
    this.checked = this.sent;
    return time;
  }

  private async reached(total: number): Promise<number> {
    await until('the commands to be applied', async () => {
      const { rows } = await this.pool.query<{ sum: string }>('select sum(value) from counters');
      return Number(rows[0]?.sum) >= total;
    });
    return performance.now();
  }
}
