import { type Engine, openEngine, pagesOf, type ReadOptions } from './engine.js';

const ROWS = 50_000;
const PAGE = 20;

let engine: Engine;
beforeAll(async () => {
  const schema = `
    create table "Shops" ("Id" int primary key, "Name" varchar(20) unique not null);
    create table "Sales" (
      "Id" bigint primary key, "ShopId" int, "Code" varchar(20), "At" timestamptz, "Local" timestamp not null,
      "Day" date, "Rate" real, "Owner" text
    );
    insert into "Shops" select n, 'shop ' || n from generate_series(1, 5000) n;
    insert into "Sales" select n, n % 5000 + 1, 'c' || n, case when n % 5000 > 0 then '2020-01-01Z'::timestamptz + n * interval '1 minute' end,
      '2020-01-01'::timestamp + n / 2 * interval '1 minute', '2000-01-01'::date + n / 5, n / 100.0, 'u' || n % 2
      from generate_series(1, ${ROWS}) n;
    alter table "Sales" add foreign key ("ShopId") references "Shops";
    ${['ShopId', 'Code', 'At', 'Local', 'Day', 'Rate'].map((name) => `create index on "Sales" ("${name}");`).join('')}
    analyze`;
  const access = { seller: { actions: ['read'], rows: 'Owner eq @caller.sub' } };
  engine = await openEngine(schema, { sets: { Sales: { access } } });
});

/** How many table rows Postgres touches for the request's statement. */
async function rowsTouched(url: string, options?: ReadOptions) {
  await engine.body(url, { ...pagesOf(PAGE), ...options });
  const { text, values } = engine.queries.at(-1);
  const [explained] = await engine.sql(`explain (analyze, format json) ${text}`, [...values]);
  const touched = (node): number =>
    (node['Relation Name']
      ? (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops']
      : 0) + (node.Plans ?? []).reduce((sum, child) => sum + touched(child), 0);
  return touched(explained['QUERY PLAN'][0].Plan);
}

describe('indexes serve', () => {
  it.each([
    'Sales(77)',
    'Shops(7)/Sales',
    'Sales(77)/Shop/Sales',
    "Sales?$filter=Code eq 'c77'",
    "Sales?$filter=Code in ('c77','c78',null)",
    "Sales?$filter=Code eq 'c77' or ShopId eq 5",
    'Sales?$filter=At eq null',
    'Sales?$filter=At gt 2020-01-20T00:00Z and At le 2020-01-20T01:00Z',
    'Sales?$filter=Local eq 2020-01-10T02:00%2B02:00',
    'Sales?$filter=Day eq 2010-01-01T00:00Z',
    'Sales?$filter=Rate eq 400.15',
    "Sales?$filter=Shop/Name eq 'shop 7'",
    "Shops?$filter=Sales/any(s: s/Code eq 'c77')",
    'Sales?$orderby=At',
    'Sales?$orderby=At desc',
    'Sales?$orderby=Local desc',
    'Shops?$expand=Sales($count=true)',
    'Sales?$expand=Shop',
  ])('%s', async (url) => expect(await rowsTouched(url)).toBeLessThan(ROWS / 100));

  it('a look-up under a row rule, beside a condition that must wait for the rule', async () => {
    const caller = { sub: 'u1', roles: ['seller'] };
    expect(await rowsTouched("Sales?$filter=Id mod 2 eq 1 and Code eq 'c77'", { caller })).toBeLessThan(5);
  });

  it('but not a condition on a computed value, so the measure can tell', async () => {
    expect(await rowsTouched('Sales?$filter=Id add 1 eq 0')).toBeGreaterThanOrEqual(ROWS - 5);
  });
});

it.each(['Id', 'Id desc', 'At', 'At desc', 'Local desc', 'Day,Rate desc'])(
  'a late page by %s costs about what the first does',
  async (order) => {
    const url = `Sales?$orderby=${order}`;
    const late = (await engine.body(`${url}&$skip=${ROWS * 0.9}`, pagesOf(PAGE)))['@odata.nextLink'];
    expect(await rowsTouched(late)).toBeLessThanOrEqual(2 * (await rowsTouched(url)));
  },
);
