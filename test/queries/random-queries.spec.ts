import fc from 'fast-check';
import { type Engine, openEngine, pagesOf } from './engine.js';
import { condition, instant, type Item, ordering, REALS, WORDS } from './evaluator.js';

const SEED = Number(process.env.SEED ?? 20240310);
const ROWS = 40;

const sometimesNull = <Value>(values: fc.Arbitrary<Value>) => fc.option(values, { freq: 4 });
const values = fc.record({
  A: sometimesNull(fc.integer({ min: -2, max: 2 })),
  B: fc.integer({ min: 0, max: 2 }),
  Real: sometimesNull(fc.constantFrom(...REALS)),
  Word: sometimesNull(fc.constantFrom(...WORDS)),
  Flag: sometimesNull(fc.boolean()),
  At: sometimesNull(fc.nat(3)),
  ParentId: sometimesNull(fc.integer({ min: 1, max: 12 })),
});

const items: Item[] = fc
  .sample(values, { seed: SEED, numRuns: ROWS })
  .map((item, index) => ({ ...item, Id: index + 1, children: [] }));
for (const item of items) {
  item.parent = items.find(({ Id }) => Id === item.ParentId);
  item.parent?.children.push(item);
}

let engine: Engine;

function insert(rows: Partial<Item>[]) {
  const stored = rows.map((row) => ({
    ...row,
    At: row.At === null ? null : instant(row.At),
    parent: null,
    children: null,
  }));
  return engine.sql('insert into "Items" select * from json_populate_recordset(null::"Items", $1)', [
    JSON.stringify(stored),
  ]);
}

beforeAll(async () => {
  // Nullable columns are paged in one way where they have an index, and in another where they have none.
  engine = await openEngine(`
    create table "Items" (
      "Id" int primary key, "A" int, "B" smallint not null, "Real" real, "Word" text collate "C", "Flag" boolean,
      "At" timestamptz, "ParentId" int references "Items"
    );
    create index on "Items" ("A");
    create index on "Items" ("At")`);
  await insert(items);
});

function urlOf(options: Record<string, string | number | undefined>) {
  const given = Object.entries(options).filter(([, value]) => value !== undefined && value !== '');
  return `Items?${given.map(([name, value]) => `$${name}=${encodeURIComponent(value)}`).join('&')}`;
}

it('random filters, orderings and page sizes give the rows that an evaluator in memory gives', async () => {
  const count = fc.option(fc.nat(ROWS), { nil: undefined, freq: 2 });
  const property = fc.asyncProperty(
    condition,
    ordering,
    fc.integer({ min: 2, max: 15 }),
    count,
    fc.option(fc.nat(5), { nil: undefined, freq: 2 }),
    async (filter, order, pageSize, top, skip) => {
      const matching = items.filter((item) => filter.of(item) === true).sort(order.compare);
      const expected = matching
        .slice(skip)
        .slice(0, top)
        .map(({ Id }) => Id);
      const url = urlOf({ filter: filter.text, orderby: order.text, top, skip, select: 'Id', count: 'true' });
      expect([url, await engine.ids(url, pagesOf(pageSize))]).toEqual([url, expected]);
      expect((await engine.body(url))['@odata.count']).toBe(matching.length);
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: Number(process.env.RUNS ?? 400) });
});

it('paging while rows come and go neither repeats nor skips a row that stayed', async () => {
  let lastId = 1000;
  const newcomers = fc.array(values, { minLength: 60, maxLength: 60 });
  const columns = fc.uniqueArray(fc.constantFrom('A', 'B', 'Real', 'Word', 'Flag', 'At'), { maxLength: 3 });
  const property = fc.asyncProperty(
    columns,
    fc.infiniteStream(fc.boolean()),
    newcomers,
    async (names, coins, spare) => {
      const orderby = names.map((name) => `${name} ${coins.next().value ? 'desc' : 'asc'}`).join(',');
      const add = (count: number) =>
        insert(
          spare.splice(0, count).map((row) => ({ ...row, Id: ++lastId * (coins.next().value ? 1 : -1) })),
        );
      await add(20);
      const seen: number[] = [];
      for (let next = urlOf({ orderby, select: 'Id' }); next;) {
        const page = await engine.body(next, pagesOf(6));
        seen.push(...page.value.map(({ Id }) => Id));
        next = page['@odata.nextLink'];
        // The row that the cursor was made from goes too.
        await engine.sql('delete from "Items" where "Id" = any($1) and abs("Id") > 1000', [seen.slice(-4)]);
        await add(2);
      }
      await engine.sql('delete from "Items" where abs("Id") > 1000');
      expect(new Set(seen).size).toBe(seen.length);
      expect(seen).toEqual(expect.arrayContaining(items.map(({ Id }) => Id)));
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 25 });
});
