import { type Engine, openEngine, pagesOf, ROOT } from './engine.js';
import { LIBRARY } from './library.js';

let engine: Engine;
beforeAll(async () => (engine = await openEngine(LIBRARY)));

const accept = (parameters: string) => ({ headers: { accept: `application/json;${parameters}` } });

describe('paths', () => {
  it.each([
    ['Books(1)/Title', 'Alpha'],
    ['Books/1/Title', 'Alpha'],
    ['Books(Id=1)/Author/Name', 'Ada'],
    ['Books(@key)/Title?@key=4', 'delta'],
    ['Books/Laneway.Books/4/Title', 'delta'],
    ['Chapters(Number=2,BookId=1)/Words', 200],
    ['Chapters/1/3/Words', 300],
    ['Authors(3)/Mentor/Mentor/Books(1)/Title', 'Alpha'],
    ["Books(1)/Genres('a%2Fb')/Id", 'a/b'],
    ['Genres/a%2530b/Id', 'a%30b'],
    ['Books(1)/Tags', ['red', 'green', 'blue']],
    ['Books(1)/Scores?$filter=$it gt 1&$orderby=$it&$top=5', [3, 4]],
    ["Books/$filter(Author/Name eq 'Ada')/$filter(InPrint)?$select=Id", [{ Id: 1 }]],
    ['$entity?$id=Books(3)&$select=Id', { Id: 3 }],
  ])('%s', async (url, expected) => expect(await engine.plain(url)).toEqual(expected));

  it.each([
    ['Books/$count?$filter=InPrint&$top=1', '2'],
    ['Authors(1)/Books/$count', '2'],
    ['Books(1)/Tags/$count', '3'],
    ['Books/$count?$apply=groupby((AuthorId))', '3'],
    ['Books(1)/Sold/$value', '9007199254740993'],
    ['Books(1)/Published/$value', '2020-12-31T23:30:15.25Z'],
    ['Books(2)/Title/$value', '100% b_c\\d'],
  ])('%s is plain text', async (url, text) => {
    expect(await engine.get(url)).toMatchObject({
      text,
      headers: { 'content-type': 'text/plain; charset=utf-8' },
    });
  });

  it('serves a binary value as its bytes', async () => {
    expect([...(await engine.get('Books(1)/Cover/$value')).bytes]).toEqual([255, 254, 0]);
  });

  it.each([
    ['Books(4)/Author', 204],
    ['Books(4)/Pages', 204],
    ['Books(4)/Pages/$value', 204],
    ['Books(9)', 404],
    ['Books(99999999999)', 404],
    ['Books(9)/Author', 404],
    ['Books(9)/Chapters', 404],
    ['Books(9)/Chapters/$count', 404],
    ['Books(9)/Tags', 404],
    ['Books(4)/Author/Books', 404],
    ['Authors(2)/Books(1)', 404],
  ])('%s gives %d', async (url, status) => expect((await engine.get(url)).status).toBe(status));

  it('gives ids that lead back to their entities, whatever the key holds', async () => {
    for (const set of ['Genres', 'Chapters']) {
      const [references, rows] = [await engine.all(`${set}/$ref`), await engine.plain(set)];
      expect(await Promise.all(references.map((reference) => engine.plain(reference['@odata.id'])))).toEqual(
        rows,
      );
    }
  });
});

describe('$select, $expand and $compute', () => {
  it.each([
    ['Books(1)?$select=Title,Pages', { Title: 'Alpha', Pages: 300 }],
    ['Books(4)?$select=Id&$expand=Author,Chapters', { Id: 4, Author: null, Chapters: [] }],
    ['Books(1)?$select=Author', {}],
    [
      'Authors?$top=2&$select=Id&$expand=Books($orderby=Pages;$top=1;$count=true;$select=Id)',
      [
        { Id: 1, 'Books@odata.count': 2, Books: [{ Id: 2 }] },
        { Id: 2, 'Books@odata.count': 1, Books: [{ Id: 3 }] },
      ],
    ],
    [
      'Books(1)?$select=Id&$expand=Chapters($filter=Words ge @least;$skip=1;$select=Number;@least=200)',
      { Id: 1, Chapters: [{ Number: 3 }] },
    ],
    [
      'Books(1)?$select=Id&$expand=Chapters($filter=Words eq $it/Pages;$select=Number)',
      { Id: 1, Chapters: [{ Number: 3 }] },
    ],
    ["Books(1)?$select=Id&$expand=Author($filter=Name eq 'Bo')", { Id: 1, Author: null }],
    ['Books(1)?$select=Id&$expand=Genres($search=sf;$top=1)', { Id: 1, Genres: [{ Id: 'sf' }] }],
    [
      'Books(1)?$select=Id&$expand=Chapters/$count($filter=Words gt 100)',
      { Id: 1, 'Chapters@odata.count': 2 },
    ],
    [
      'Books(2)?$select=Id&$expand=Author/$ref,Genres/$ref',
      {
        Id: 2,
        Author: { '@odata.id': `${ROOT}Authors(1)` },
        Genres: [{ '@odata.id': `${ROOT}Genres('sf')` }],
      },
    ],
    [
      'Books(1)?$select=Id&$expand=Chapters($apply=aggregate(Words with sum as Total))',
      { Id: 1, Chapters: [{ Total: 600 }] },
    ],
    [
      'Authors(3)?$select=Id&$expand=Mentor($levels=max;$select=Id)',
      { Id: 3, Mentor: { Id: 2, Mentor: { Id: 1, Mentor: null } } },
    ],
    [
      'Authors(1)?$select=Id&$expand=Authors($levels=2;$select=Id)',
      { Id: 1, Authors: [{ Id: 2, Authors: [{ Id: 3 }, { Id: 4 }] }] },
    ],
    [
      'Books(1)?$select=Scores($filter=$it gt 1;$orderby=$this;$count=true)',
      { 'Scores@odata.count': 2, Scores: [3, 4] },
    ],
    [
      'Books?$compute=Price mul 2 as Twice,year(Published) as Year&$filter=Twice gt 0&$orderby=Twice desc&$select=Twice,Year',
      [
        { Twice: 40, Year: 2021 },
        { Twice: 21, Year: 2020 },
      ],
    ],
    [
      'Authors(2)?$select=Id&$expand=Books($compute=Pages add 1 as Next;$select=Next)',
      { Id: 2, Books: [{ Next: 302 }] },
    ],
    ['Authors?$orderby=Books/$count desc,Mentor/Name desc&$select=Id&$skip=1&$top=2', [{ Id: 2 }, { Id: 3 }]],
  ])('%s', async (url, expected) => expect(await engine.plain(url)).toEqual(expected));

  it('expands every navigation for *, and lets a named one override it', async () => {
    const book = await engine.plain('Books(2)?$select=Id&$expand=*,Author($select=Name)');
    expect(Object.keys(book).sort()).toEqual(['Author', 'BookGenres', 'Chapters', 'Genres', 'Id']);
    expect(book.Author).toEqual({ Name: 'Ada' });
  });

  it('counts before paging, and whatever is expanded', async () => {
    const { value, '@odata.count': count } = await engine.body('Books?$expand=Chapters&$top=0&$count=true');
    expect([count, value]).toEqual([4, []]);
  });
});

describe('$apply', () => {
  it.each([
    [
      'Books?$apply=aggregate(Price with sum as Sum,Pages with average as Mean,Title with min as First,AuthorId with countdistinct as Authors,$count as N)&$select=Sum,Authors,N',
      [{ Sum: 30.5, Authors: 2, N: 4 }],
    ],
    ['Books?$apply=filter(Id gt 9)/aggregate(Price with sum as Sum,$count as N)', [{ Sum: null, N: 0 }]],
    [
      'Books?$apply=aggregate(InPrint with min as A,Code with max as B,Binding with max as C,Loan with sum as D,Rating with sum as E,Cover with min as F)',
      [
        {
          A: false,
          B: 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
          C: 'leather',
          D: 'P14DT36H',
          E: 4.65,
          F: '__4A',
        },
      ],
    ],
    [
      'Books?$apply=groupby((Author/Country),aggregate(Pages mul 2 with sum as Total))',
      [
        { Author: { Country: null }, Total: null },
        { Author: { Country: 'UK' }, Total: 1702 },
      ],
    ],
    [
      'Authors?$apply=groupby((Country),aggregate($count as N,Books/Pages with sum as Pages,Books/Chapters/$count as Chapters))&$filter=N gt 1',
      [{ Country: 'UK', N: 2, Pages: 851, Chapters: 4 }],
    ],
    [
      'Chapters?$apply=aggregate(Book/Pages with sum as Pages,Book with countdistinct as Books)',
      [{ Pages: 550, Books: 2 }],
    ],
    ['Books?$apply=aggregate(Scores with sum as Sum,Scores/$count as N)', [{ Sum: 10, N: 4 }]],
    [
      'Books?$apply=groupby((Author),aggregate($count as N))&$filter=Author/Id eq 2&$select=Author/Name,N',
      [{ Author: { Name: "Bo O'Neil" }, N: 1 }],
    ],
    [
      'Chapters?$apply=groupby((BookId),aggregate(Words with sum as Total))/aggregate(Total with average as Mean)',
      [{ Mean: 325 }],
    ],
    [
      'Chapters?$apply=groupby((BookId),filter(Words gt 100)/aggregate($count as N))',
      [
        { BookId: 1, N: 2 },
        { BookId: 2, N: 0 },
      ],
    ],
    [
      'Books?$apply=compute(year(Published) as Year)/groupby((Year))&$orderby=Year desc&$top=2',
      [{ Year: 2021 }, { Year: 2020 }],
    ],
    ['Books?$apply=compute(true as All)/groupby((All),top(1))&$select=Id', [{ Id: 1 }]],
    ['Books?$apply=orderby(Pages desc)/skip(1)/top(2)&$select=Id', [{ Id: 1 }, { Id: 2 }]],
    [
      'Books?$apply=top(2)/filter(Id gt 1)&$select=Id&$expand=Author($select=Name)',
      [{ Id: 2, Author: { Name: 'Ada' } }],
    ],
    ['Books?$apply=search(red)/identity&$select=Id', [{ Id: 1 }, { Id: 2 }]],
    ['Chapters?$apply=topcount(2,Words)&$select=Words', [{ Words: 300 }, { Words: 200 }]],
    ['Chapters?$apply=bottomsum(120,Words)&$select=Words', [{ Words: 50 }, { Words: 100 }]],
    ['Chapters?$apply=toppercent(50,Words)&$select=Words', [{ Words: 300 }, { Words: 200 }]],
    ['Chapters?$apply=groupby((BookId),bottomcount(1,Words))&$select=Words', [{ Words: 100 }, { Words: 50 }]],
    ['Chapters?$apply=groupby((BookId),orderby(Words desc)/skip(1)/top(1))&$select=Words', [{ Words: 200 }]],
    [
      'Books?$apply=concat(topcount(1,Pages),top(1),top(1))&$select=Id&$expand=Author($select=Id)',
      [
        { Id: 3, Author: { Id: 2 } },
        { Id: 1, Author: { Id: 1 } },
        { Id: 1, Author: { Id: 1 } },
      ],
    ],
    [
      'Chapters?$apply=concat(aggregate($count as N),groupby((Book/Title),aggregate($count as N))/topcount(1,N),top(1))',
      [{ N: 4 }, { N: 3, Book: { Title: 'Alpha' } }, { BookId: 1, Number: 1, Words: 100 }],
    ],
    [
      'Chapters?$apply=groupby((BookId),concat(aggregate(Words with min as W),aggregate(Words with max as W)))',
      [
        { BookId: 1, W: 100 },
        { BookId: 1, W: 300 },
        { BookId: 2, W: 50 },
        { BookId: 2, W: 50 },
      ],
    ],
  ])('%s', async (url, expected) => {
    expect(await engine.plain(url)).toEqual(expected);
    expect(await engine.all(url, pagesOf(1))).toEqual(await engine.all(url));
  });
});

describe('control information', () => {
  it.each([
    ['Books', 'Books'],
    ['Books(1)', 'Books/$entity'],
    ['Books(1)/Author?$select=Name', 'Authors(Name)/$entity'],
    ['Books?$select=Id&$expand=Author($select=Name),Genres', 'Books(Id,Author(Name))'],
    ['Books(1)/Author/Name', 'Authors(1)/Name'],
    ['Books(1)/Tags', 'Collection(Edm.String)'],
    ['Books/$ref', 'Collection($ref)'],
    ['Books(1)/Author/$ref', '$ref'],
    ['Books?$compute=1 as One', 'Books(*,One)'],
    ['Books?$apply=groupby((Author/Name,Author/Id),aggregate($count as N))', 'Books(Author(Name,Id),N)'],
  ])('%s has the context %s', async (url, fragment) => {
    const body = await engine.body(url);
    expect(Object.entries(body)[0]).toEqual(['@odata.context', `${ROOT}$metadata#${fragment}`]);
  });

  it('speaks 4.01 to a client that knows it', async () => {
    const { headers, body } = await engine.get('Books?$expand=Genres', {
      headers: { 'odata-maxversion': '4.01' },
    });
    expect([headers['odata-version'], body['@odata.context']]).toEqual([
      '4.01',
      `${ROOT}$metadata#Books(Genres())`,
    ]);
  });

  it('adds the id where the key is not selected', async () => {
    expect((await engine.body('Books(1)?$select=Title'))['@odata.id']).toBe(`${ROOT}Books(1)`);
    expect(await engine.body('Books(1)?$select=Id')).not.toHaveProperty(['@odata.id']);
  });

  it('gives types and links with full metadata', async () => {
    const { headers, body } = await engine.get(
      'Books(1)?$select=Title,Pages,Tags,Author',
      accept('odata.metadata=full'),
    );
    expect(headers['content-type']).toContain('odata.metadata=full');
    expect(body).toEqual({
      '@odata.context': expect.any(String),
      '@odata.type': '#Laneway.Books',
      '@odata.id': `${ROOT}Books(1)`,
      '@odata.etag': headers['etag'],
      '@odata.editLink': `${ROOT}Books(1)`,
      Title: 'Alpha',
      'Pages@odata.type': '#Int16',
      Pages: 300,
      'Tags@odata.type': '#Collection(String)',
      Tags: ['red', 'green', 'blue'],
      'Author@odata.associationLink': `${ROOT}Books(1)/Author/$ref`,
      'Author@odata.navigationLink': `${ROOT}Books(1)/Author`,
    });
  });

  it('keeps every digit, and writes large numbers and counts as strings for IEEE754Compatible', async () => {
    const url = 'Books?$top=1&$count=true&$select=Id,Price,Sold&$expand=Chapters/$count';
    expect((await engine.get(url)).text).toContain('"Sold":9007199254740993');
    expect(await engine.body(url, accept('IEEE754Compatible=true'))).toMatchObject({
      '@odata.count': '4',
      value: [{ Id: 1, Price: '10.50', Sold: '9007199254740993', 'Chapters@odata.count': '3' }],
    });
  });

  it('answers 304 while an entity is unchanged, unless more than the entity is asked for', async () => {
    const headers = { 'if-none-match': (await engine.get('Authors(4)')).headers['etag'] };
    expect((await engine.get('Authors(4)', { headers })).status).toBe(304);
    expect((await engine.get('Authors(4)?$expand=Mentor', { headers })).status).toBe(200);
    await engine.sql(`update "Authors" set "Email" = 'dee@example.org' where "Id" = 4`);
    expect((await engine.get('Authors(4)', { headers })).status).toBe(200);
    expect(
      (await engine.get('Authors(4)', { headers: { 'if-match': headers['if-none-match'] } })).status,
    ).toBe(412);
  });

  it.each([
    ['$metadata', undefined, 'application/xml'],
    ['$metadata', 'application/json', 'application/json'],
    ['$metadata', 'application/json;q=0.5,application/xml;q=0.9', 'application/xml'],
    ['$metadata?$format=json', 'application/xml', 'application/json'],
    ['', 'application/atomsvc+xml;q=0.8,application/json;q=0.5', 'application/json'],
    ['Books', 'application/json;odata=verbose,text/plain', 'application/json'],
    ['Books', 'text/html,*/*;q=0.8', 'application/json'],
    ['Books', 'application/json;q=0,*/*', 406],
    ['Books?$format=atom', undefined, 406],
  ])('answers %j with Accept %s as %s', async (url, accepted, expected) => {
    const { status, headers } = await engine.get(url, { headers: { accept: accepted } });
    expect(status === 200 ? headers['content-type'].split(';')[0] : status).toBe(expected);
  });
});

describe('the REST dialect', () => {
  const api = { dialect: 'api' } as const;

  it.each([
    ['Authors/1/Books?$select=Id', [{ Id: 1 }, { Id: 2 }]],
    ['Books/1?$select=Title', { Title: 'Alpha' }],
    ['Books/1/Title', 'Alpha'],
    ['Books?$select=Id&$top=1&$inlinecount=allpages', { Count: 4, Results: [{ Id: 1 }] }],
    ['Books?$filter=false&$count=true', { Count: 0, Results: [] }],
    ['Books?$select=Id&$top=1&$inlinecount=none', [{ Id: 1 }]],
  ])('%s', async (url, expected) => expect(await engine.body(url, api)).toEqual(expected));

  it('links to the next page in a header', async () => {
    const { headers } = await engine.get('Books?$select=Id', { ...api, ...pagesOf(3) });
    const [, next] = /^<(.*)>; rel="next"$/.exec(headers['link']);
    expect(await engine.body(next, api)).toEqual([{ Id: 4 }]);
  });
});
