import { compare, type Entry, median } from '../rig/compare.js';
import { Laneway } from '../rig/laneway.js';
import { getJson, sendLoad } from '../rig/load.js';
import type { Rig } from '../rig/rig.js';

const ROWS = 1_000_000;
const REQUESTS = 100;

const SCHEMA = `
  create table sales (id integer primary key, sold_at timestamptz not null, amount numeric not null);
  insert into sales
  select n, timestamptz '2020-01-01Z' + n * interval '1 minute', n % 977 from generate_series(1, ${ROWS}) n;
  create index on sales (sold_at);
  analyze sales`;

interface Page {
  readonly value: unknown[];
  readonly '@odata.nextLink'?: string;
}

export async function paging(rig: Rig): Promise<void> {
  const laneway = await Laneway.start(rig, await rig.storage(SCHEMA));
  const first = `${laneway.origin}/odata/v4/sales?$orderby=sold_at%20desc`;
  const entries = [timed('The last page', await lastPageFrom(first)), timed('The first page', first)];
  await compare(rig, 'A million rows by next link, 1,000 a page', 'median, ms', entries);
  console.log(`  ${laneway.memory()}`);
}

async function lastPageFrom(first: string): Promise<string> {
  let [last, rows] = [first, 0];
  for (let url: string | undefined = first; url !== undefined;) {
    const page: Page = await getJson<Page>(url);
    if (page.value.length > 0) last = url;
    rows += page.value.length;
    url = page['@odata.nextLink'];
  }
  if (rows !== ROWS) throw new Error(`The pages held ${rows} rows.`);
  return last;
}

function timed(name: string, url: string): Entry {
  const { origin, pathname, search } = new URL(url);
  const requests = Array.from({ length: REQUESTS }, () => ({
    method: 'GET' as const,
    path: pathname + search,
  }));
  return {
    name,
    async run() {
      const times = await sendLoad({ origin, connections: [requests], status: 200 });
      return { figure: median(times), times };
    },
  };
}
