import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type HttpClient, type StackOptions, startStack, waitFor } from '../harness/index.js';

const SCHEMA = `
  create table log (seq bigint generated always as identity primary key, lane text, n int, xid text default pg_current_xact_id());

  -- No trigger: writes to several of its rows may share a statement.
  create table items (
    id int primary key, name text unique, n int not null default 0 check (n >= 0), big bigint, exact numeric, doc jsonb
  );

  -- Every write is logged. One with a negative n fails, as a bug would, while the table bugs has a row.
  create table counters (id int primary key, n int not null default 0);
  create table bugs (name text primary key);
  create function log_counter() returns trigger language plpgsql as $$
  begin
    if new.n < 0 and exists (select from bugs) then raise exception 'Counter % hit a bug', new.id; end if;
    insert into log (lane, n) values ('counters/' || new.id, new.n);
    return new;
  end $$;
  create trigger logged after update on counters for each row execute function log_counter();

  create table tasks (id int generated always as identity primary key, title text not null check (title <> 'refused'));
  create table subtasks (id int generated always as identity primary key, task_id int not null references tasks, title text);
`;

// A flag is a file, so that a handler sees it at once whatever becomes of its transaction.
const HANDLERS = `
  import { appendFileSync, existsSync } from 'node:fs';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { z } from 'zod';

  const note = (text) => appendFileSync('notes', text + '\\n');
  const record = (db, lane, n) => db.query('insert into log (lane, n) values ($1, $2)', [lane, n]);
  const lane = (payload) => payload?.lane;

  const step = {
    lane,
    input: z.preprocess((payload) => payload ?? {}, z.object({
      lane: z.string().optional(), n: z.number().default(0),
      failWhile: z.string().optional(), holdWhile: z.string().optional(), refuse: z.boolean().optional(),
    })),
    async handle(payload, { db, reject, id, attempt, signal }) {
      await record(db, payload.lane, payload.n);
      if (payload.holdWhile) note('held ' + id + ' in ' + process.pid);
      note('ran ' + id);
      while (payload.holdWhile && existsSync(payload.holdWhile) && !signal.aborted) await sleep(10);
      if (signal.aborted) note('aborted ' + id);
      if (payload.failWhile && existsSync(payload.failWhile)) throw new Error('Order ' + payload.n + ' failed: ' + payload.failWhile);
      if (payload.refuse) reject('OutOfStock', 'There is none left.');
      return { n: payload.n, attempt };
    },
  };
`;

export interface WorkshopOptions extends Omit<StackOptions, 'config'> {
  /** Further members of `commands`, as source. `step`, `note`, `record`, `lane`, `sleep` and `z` are in scope. */
  commands?: string;
  /** Further members of the config, as source. */
  config?: string;
}

export type Workshop = Awaited<ReturnType<typeof startWorkshop>>;

/** A stack with a few tables, and a `Step` command that logs itself and then fails, waits or refuses as told. */
export async function startWorkshop({
  commands = '',
  config = '',
  sql = '',
  ...options
}: WorkshopOptions = {}) {
  const stack = await startStack({
    ...options,
    sql: SCHEMA + sql,
    config: `${HANDLERS}
      export default { retry: { retryCycleDelay: 50 }, commands: { Step: step, ${commands} }, ${config} };`,
  });
  const file = (name: string) => join(stack.folder, name);
  const notes = () => (existsSync(file('notes')) ? readFileSync(file('notes'), 'utf8').split('\n') : []);

  async function send(type: string, payload?: unknown, more: object = {}, http: HttpClient = stack.http) {
    const answer = await http.post('/commands', { type, payload, ...more });
    if (answer.status !== 202) throw new Error(`${answer.status} ${answer.text}`);
    return answer.body.id as string;
  }

  async function sendAll(all: object[], http: HttpClient = stack.http) {
    const answer = await http.post('/commands', all);
    if (answer.status !== 202) throw new Error(`${answer.status} ${answer.text}`);
    return answer.body.value.map(({ id }: { id: string }) => id) as string[];
  }

  const read = async (id: string) => (await stack.http.get(`/commands/${id}`)).body;

  /** The command, once it has an outcome. */
  const outcome = async (id: string) => (await stack.http.get(`/commands/${id}`, { prefer: 'wait=40' })).body;

  return Object.assign(stack, {
    send,
    sendAll,
    read,
    outcome,
    outcomes: (ids: string[]) => Promise.all(ids.map(outcome)),
    states: async (ids: string[]) => (await Promise.all(ids.map(read))).map(({ state }) => state),
    raise: (flag: string) => writeFileSync(file(flag), ''),
    lower: (flag: string) => rmSync(file(flag), { force: true }),
    /** How often the handlers have noted this. */
    noted: (text: string) => notes().filter((line) => line === text).length,
    untilRunning: (id: string) => waitFor(() => notes().includes(`ran ${id}`)),
    /** What was applied in a lane, in order. */
    logOf: async (name: string) =>
      (await stack.sql<{ n: number }>('select n from log where lane = $1 order by seq', [name])).map(
        ({ n }) => n,
      ),
    /** Runs `sql` in a transaction that stays open until the function that it gives is called. */
    async hold(text: string) {
      const client = await stack.database.pool.connect();
      await client.query(`begin; ${text}`);
      return async (end: 'commit' | 'rollback' = 'commit') => {
        await client.query(end);
        client.release();
      };
    },
  });
}

export const range = (length: number, first = 0) => Array.from({ length }, (_, index) => first + index);

export const update = (set: string, id: unknown, values: object, more: object = {}) => ({
  type: `${set}.update`,
  payload: { key: { id }, values },
  ...more,
});
