import { GatheredTransaction, prepared } from '#database';
import { createDatabase, type TestDatabase } from '../harness/database.js';

const INSERT = prepared('insert into notes values ($1) returning *');
let db: TestDatabase;

beforeEach(async () => {
  db = await createDatabase('create table notes (id integer primary key)');
});

/** Issues the statements and the commit at once, and gives how each fared. */
const together = (...values: unknown[]) =>
  db.database.withConnection(async (client) => {
    const transaction = new GatheredTransaction(client);
    const [, ...settled] = await Promise.allSettled([
      transaction.query('begin'),
      ...values.map((value) => transaction.query(INSERT, [value])),
      transaction.commit(),
    ]);
    await transaction.rollBack();
    return settled.map((one) => (one.status === 'fulfilled' ? one.value : (one.reason.code ?? 'refused')));
  });

it('gives each statement its own rows', async () => {
  expect(await together(1, 2)).toEqual([[{ id: 1 }], [{ id: 2 }], []]);
  expect(await together(3)).toEqual([[{ id: 3 }], []]);
  expect(await db.sql('select from notes')).toHaveLength(3);
});

it('commits nothing where a statement before the commit fails, or cannot be sent', async () => {
  expect(await together(1, 1, 2)).toEqual([[{ id: 1 }], '23505', '23505', '23505']);
  expect(await together(1, { big: 1n })).toEqual([[{ id: 1 }], 'refused', 'refused']);
  expect(await db.sql('select from notes')).toEqual([]);
});

it('prepares a statement anew once it has outlived its table', async () => {
  await together(1);
  await db.sql('alter table notes add title text');
  expect(await together(2)).toEqual(['0A000', '0A000']);
  expect(await together(2)).toEqual([[{ id: 2, title: null }], []]);
});

it.each([
  ['runs once the commit is through', [1], 2, 'fulfilled', [1, 2]],
  ['fails without harm to the commit', [1], 1, 'fulfilled', [1]],
  ['is skipped where the commit is', [1, 1], 2, 'rejected', []],
])('a sequel %s', async (_, values, sequel, status, kept) => {
  await db.database.withConnection(async (client) => {
    const transaction = new GatheredTransaction(client);
    transaction.afterCommit(INSERT, [sequel]);
    const settled = await Promise.allSettled([
      transaction.query('begin'),
      ...values.map((value) => transaction.query(INSERT, [value])),
      transaction.commit(),
    ]);
    expect(settled.at(-1).status).toBe(status);
    await transaction.rollBack();
  });
  expect((await db.sql('select id from notes order by id')).map(({ id }) => id)).toEqual(kept);
});
