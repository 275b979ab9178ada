import { type Engine, openEngine, pagesOf } from './engine.js';
import { LIBRARY } from './library.js';

let engine: Engine;
beforeAll(async () => {
  const long = `create table "Essays" ("Id" int primary key, "Text" text);
    insert into "Essays" select n, (n % 3) || repeat('é', 20000 * (n % 2)) from generate_series(1, 9) n`;
  engine = await openEngine(`${LIBRARY}; ${long}`, { limits: { pageSize: 8, responseBytes: 100_000 } });
});

/** The entity, with the rest of each nested collection fetched by its next link. */
async function completed(entity) {
  for (const [name, value] of Object.entries(entity)) {
    if (!name.endsWith('@odata.nextLink')) continue;
    entity[name.split('@')[0]].push(...(await engine.all(value as string, pagesOf(1))));
    delete entity[name];
  }
  const nested = Object.values(entity).flat();
  for (const value of nested) if (typeof value === 'object' && value !== null) await completed(value);
  return entity;
}

describe('next links', () => {
  const columns = [
    'Title',
    'Price',
    'Rating',
    'Weight',
    'Sold',
    'InPrint',
    'Published',
    'Shelved',
    'Opens',
    'Loan',
  ];
  const others = [
    'Binding',
    'Details',
    'Code',
    'Cover',
    'Server',
    'Deposit',
    'Author/Born',
    'Author/Email',
    'Details/size',
  ];

  it.each([...columns, ...others])('lead through an order by %s, either way', async (key) => {
    for (const url of [`Books?$orderby=${key}`, `Books?$orderby=${key} desc`]) {
      expect(await engine.ids(url, pagesOf(1))).toEqual(await engine.ids(url));
    }
  });

  it.each([
    'Countries',
    'Countries?$orderby=Country desc&$skip=1',
    'Chapters?$top=3&$skip=1',
    'Genres/$ref',
    'Books(1)/Tags',
    "Genres?$filter=Id ne @id and Id ne '%25%26%23%2B;'&@id='sf'",
  ])('lead through %s', async (url) => {
    expect(await engine.all(url, pagesOf(1))).toEqual(await engine.all(url));
  });

  it('stay short where the sort values are long', async () => {
    const url = 'Essays?$orderby=Text&$select=Id';
    expect(await engine.ids(url, pagesOf(1))).toEqual([6, 3, 9, 4, 1, 7, 2, 8, 5]);
    expect((await engine.body(url, pagesOf(2)))['@odata.nextLink'].length).toBeLessThan(200);
  });

  it('are absent on a last page that is full', async () => {
    expect(await engine.body('Books', pagesOf(4))).not.toHaveProperty(['@odata.nextLink']);
  });

  it('come at the page limit, whatever is asked for', async () => {
    const { body, headers } = await engine.get('Essays?$select=Id&$top=500', pagesOf(100));
    expect([body.value.length, headers['preference-applied']]).toEqual([8, 'odata.maxpagesize=8']);
    expect(await engine.ids(body['@odata.nextLink'])).toEqual([9]);
  });

  it('are refused with another order than their own', async () => {
    const next = (await engine.body('Books', pagesOf(1)))['@odata.nextLink'];
    expect((await engine.get(`${next}&$orderby=Title`)).body.error.code).toBe('InvalidSkipToken');
  });
});

describe('a nested collection is never cut silently', () => {
  it.each([
    'Authors(1)?$expand=Books($expand=Chapters,Genres)',
    'Books(1)?$expand=Chapters($orderby=Words desc;$filter=Words ge @least;$select=Words;$skip=1)&@least=100',
    'Books(1)?$expand=Chapters($top=2;$count=true)',
    'Books(1)?$expand=Genres/$ref',
    'Books(1)?$select=Tags($orderby=$it)',
    "Genres('sf')?$expand=Books($expand=Chapters($apply=groupby((Words))))",
    'Authors(2)?$expand=Authors($levels=2;$expand=Mentor($select=Id))',
  ])('%s', async (url) => {
    const cut = await engine.body(url, pagesOf(1));
    expect(JSON.stringify(cut)).toContain('@odata.nextLink');
    expect(await completed(cut)).toEqual(await engine.body(url));
  });

  it('fails where no link can express the rest', async () => {
    const { body } = await engine.get('Books(1)?$expand=Chapters($filter=Words le $it/Pages)', pagesOf(1));
    expect(body.error.message).toContain('limits.pageSize');
  });
});

it.each(['Essays', 'Essays(1)?$compute=concat(Text,Text) as Twice'])(
  '%s is past the limit of a response',
  async (url) => {
    expect((await engine.get(url)).body.error).toMatchObject({
      code: 'LimitExceeded',
      message: expect.stringContaining('limits.responseBytes'),
    });
  },
);
