import { startStack } from '../harness/index.js';

export const V4 = '/odata/v4/';

const SCHEMA = `
  create table "Customers" ("Code" text primary key, "Name" text not null, "City" text, "Tags" text[], "Logo" bytea,
    "Points" bigint, "Shout" text generated always as (upper("Name")) stored);
  create table "Products" ("Id" serial primary key, "Name" text not null unique, "Price" numeric(8, 2));
  create table "Orders" ("Id" serial primary key, "CustomerId" text references "Customers", "Note" text,
    "PlacedAt" timestamptz);
  create table "Lines" ("OrderId" int references "Orders" on delete cascade, "ProductId" int references "Products",
    "Quantity" int not null default 1 check ("Quantity" > 0), primary key ("OrderId", "ProductId"));
  create table "Invoices" ("Id" serial primary key, "OrderId" int not null references "Orders" deferrable initially deferred);
  create table "Receipts" ("OrderId" int primary key references "Orders" on delete cascade, "Text" text);
  create table "Labels" ("Id" serial primary key, "Name" text);
  create table "ProductLabels" ("ProductId" int references "Products", "LabelId" int references "Labels",
    primary key ("ProductId", "LabelId"));
  create table "Favourites" ("CustomerId" text references "Customers", "ProductId" int references "Products");
  create table "Folders" ("Id" serial primary key, "ParentId" int references "Folders");`;

const DATA = `
  truncate "Customers", "Products", "Labels", "Folders" restart identity cascade;
  insert into "Customers" ("Code", "Name") values ('ann', 'Ann'), ('bob', 'Bob');
  insert into "Products" ("Name", "Price") values ('tea', 2), ('jam', 3), ('rye', 4);
  insert into "Labels" ("Name") values ('new'), ('sale');
  insert into "ProductLabels" values (1, 1);
  insert into "Orders" ("CustomerId") values ('ann'), ('bob');
  insert into "Lines" values (1, 1, 1), (1, 2, 2), (2, 1, 5);`;

/** A small shop, whose rows are put back before each test. `config` is further members of the config, as source. */
export function useStore(config = '') {
  const store = {
    /** The rows of a query, each as its values joined by spaces. */
    rows: async (sql: string) =>
      (await store.sql(sql)).map((row) => Object.values(row).map(String).join(' ')),
    lines: () => store.rows('select * from "Lines" order by 1, 2'),
    /** All that a write could have changed. */
    async snapshot() {
      const [xml] = await store.rows(`select schema_to_xml('public', true, false, '')`);
      return xml.match(/<row>.*?<\/row>/gs).sort();
    },
  } as Awaited<ReturnType<typeof startStack>> &
    Record<'rows' | 'lines' | 'snapshot', (sql?: string) => Promise<string[]>>;

  beforeAll(async () => {
    const source = `import { z } from 'zod'; export default { ${config} };`;
    Object.assign(store, await startStack({ sql: SCHEMA, config: source }));
  });
  beforeEach(() => store.sql(DATA));
  return store;
}
