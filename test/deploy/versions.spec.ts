import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startStack, waitFor } from '../harness/index.js';

const FOLDER = join(__dirname, 'versions');
const dumps = readdirSync(FOLDER).filter((name) => name.endsWith('.sql'));

/** Every column, index, constraint, view and function of the journal. */
const SHAPE = `
  select concat_ws(' ', table_name, column_name, data_type, is_nullable, column_default) as part
  from information_schema.columns where table_schema = 'laneway' and table_name <> 'user_migrations'
  union all select indexdef from pg_indexes where schemaname = 'laneway' and tablename not like '%migrations'
  union all select pg_get_constraintdef(oid) from pg_constraint
    where connamespace = 'laneway'::regnamespace and contype = 'c'
  union all select 'view ' || viewname from pg_views where schemaname = 'laneway'
  union all select oid::regprocedure::text from pg_proc where pronamespace = 'laneway'::regnamespace
  order by 1`;

test.each(dumps)(
  'the dump %s is migrated to the present schema, and its commands are finished',
  async (dump) => {
    const stack = await startStack({
      // However soon after its making it is opened, its retry is due and its lease is over.
      sql: `${readFileSync(join(FOLDER, dump), 'utf8')}
      update laneway.commands set due_at = due_at - interval '100 years', lease_until = lease_until - interval '100 years'`,
      env: { LANEWAY_CONFIG: join(FOLDER, 'laneway.config.mjs') },
      services: ['gateway'],
    });
    const fresh = await startStack({ services: [] });
    expect(await stack.sql(SHAPE)).toEqual(await fresh.sql(SHAPE));

    const states = async () => {
      const rows = await stack.sql<{ state: string; count: number }>(
        'select state, count(*)::int from laneway.admin_commands group by 1',
      );
      return Object.fromEntries(rows.map(({ state, count }) => [state, count]));
    };
    const ended = { rejected: 2, dropped: 1, cancelled: 1 };
    expect(await states()).toEqual({ ...ended, applied: 2, queued: 6, retrying: 1, held: 3, poisoned: 2 });

    const { http } = stack;
    await stack.startWorker();
    await http.post('/admin/lanes/paused/resume');
    for (const { id } of await stack.sql('select id from laneway.admin_poison'))
      await http.post(`/admin/poison/${id}/replay`);
    await waitFor(async () => (await states()).applied === 14);
    expect(await states()).toEqual({ ...ended, applied: 14 });

    const lanes = await stack.sql(`
    select string_agg("Name", ', ' order by "Id") as steps from "Steps" group by split_part("Name", ' ', 1) order by 1`);
    expect(lanes.map(({ steps }) => steps)).toEqual([
      'applied 1',
      'blocked 1, blocked 2, blocked 3',
      'inbox 1',
      'moved 2, moved 1',
      'paused 1',
      'queued 1, queued 1',
      'retrying 1, retrying 2',
      'running 1, running 2',
    ]);

    const first = { type: 'Step', payload: { name: 'applied 1' } };
    const repeated = await http.post('/commands', first, { 'idempotency-key': 'first' });
    expect([repeated.headers.get('idempotent-replayed'), repeated.body.state]).toEqual(['true', 'applied']);
    expect((await http.post('/commands', first, { lane: 'halted' })).body.error.code).toBe('LaneHalted');
    await stack.stop();
  },
);
