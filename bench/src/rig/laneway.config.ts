import type { Setting } from '../peers/peer.js';

interface Context {
  readonly db: { query(sql: string, values: unknown[]): Promise<unknown> };
}

// Every setting is the default, but for the retention of the ten-minute run.
export default {
  auth: 'none',
  retention: process.env.BENCH_RETENTION,
  commands: {
    SetCounter: {
      lane: ({ id }: Setting): string => `counters/${id}`,
      async handle({ id, value }: Setting, { db }: Context): Promise<void> {
        await db.query('update counters set value = $2 where id = $1', [id, value]);
      },
    },
  },
};
