import { configSchema } from '#config';
import { readModel } from '#model';
import { type Engine, openEngine } from '../queries/engine.js';

const SCHEMA = String.raw`
  create table "People" ("Id" int primary key, "Name" text, "Age" int, "Wealth" bigint, "Height" real, "Weight" float8,
    "Score" numeric, "Code" uuid, "Born" timestamptz, "Tags" text[], "Marks" int[], "Data" jsonb, "Secret" jsonb);
  create table "Pets" ("Id" int primary key, "OwnerId" int references "People", "Name" text, "Notes" jsonb);
  insert into "People" values
    (1, 'O''Neil', 4, 40000000000, 1.1, 1.5, 1.5, 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '2002-01-01 00:00Z', '{x,y}', '{1,2,6}',
      '{"Age": 30, "Name": "Kate", "first-seen": "2020-01-01T00:00:00Z", "Orders": [{"Size": 6}, {"Size": 9}], "Words": ["a", "z"]}', '{"Age": 1}'),
    (2, E'a\\\t\b\n\f\r', 34, 1, 2, 2, 2, null, '2005-06-02 10:20:50Z', '{x}', '{4,NULL}',
      '{"Age": "thirty", "Name": 7, "Orders": [{"Size": 6}, {"Size": "big"}], "Words": [3, 10]}', null),
    (3, 'Saturn', null, null, null, null, null, null, null, '{}', '{}', '{"Age": 9, "Orders": [{"Size": 1}]}', null);
  insert into "Pets" values (1, 1, 'Rex', '{"Legs": 4}'), (2, 1, 'Tom', null), (3, 2, 'Tom', '{"Legs": 2}');`;

const api = { dialect: 'api' } as const;
let engine: Engine;
const ids = async (url: string) => (await engine.body(url, api)).map(({ Id }) => Id);

beforeAll(async () => {
  const sets = { People: { openColumn: 'Data', hide: ['Secret'] }, Pets: { pageSize: 2 } };
  engine = await openEngine(SCHEMA, { sets });
});

it.each([
  ['not Age eq 4', [2, 3]],
  ['not Age eq 4 and Id lt 3', [2]],
  ['not Age gt 4 or Id eq 2', [1, 2, 3]],
  ["Name eq 'O''Neil'", [1]],
  [String.raw`Name eq 'O\'Neil'`, [1]],
  [String.raw`Name eq 'a\\\t\b\n\f\r'`, [2]],
  ['Wealth eq 40000000000L', [1]],
  ['1.5d eq Weight', [1]],
  ['Height eq 1.1f', [1]],
  ['Score gt 1.5m', [2]],
  ['0x22 eq Age', [2]],
  ["Code eq guid'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'", [1]],
  ["Born eq datetime'2002-01-01T00:00'", [1]],
  ["datetime'2005-06-02T10:20:50Z' eq Born", [2]],
  ["substringof('urn', Name)", [3]],
  ['years(Born) eq 2005 and days(Born) eq 2', [2]],
  ['hours(Born) eq 10 and minutes(Born) eq 20 and seconds(Born) eq 50', [2]],
  ["Tags/any(t: t eq 'y')", [1]],
  ["Tags/all(t: t eq 'x')", [2, 3]],
  ['Tags/count() eq 1', [2]],
  ['Pets/count() ge 2', [1]],
  ['Marks/sum() eq 9', [1]],
  ['Marks/sum() eq 0', [3]],
  ['Marks/average() eq 4', [2]],
  ['Marks/min() eq 1', [1]],
  ['Marks/max() lt 5', [2]],
  ["Tags/max() eq 'y'", [1]],
  ['[Age] gt 18', [1]],
  ["'thirty' eq [Age]", [2]],
  ["startswith([Name], 'Ka')", [1]],
  ["[first-seen] lt datetime'2021-01-01T00:00'", [1]],
  ['[Missing] eq 1', []],
  ['[Orders]/all(o: o/[Size] gt 5)', [1]],
  ['[Orders]/any(o: o.[Size] eq 6)', [1, 2]],
  ['[Orders]/count() eq 1', [3]],
  ['[Words]/sum() eq 13', [2]],
  ["[Words]/max() eq 'z' or [Words]/min() eq 3", [1, 2]],
  ['Data/[Age] eq 9', [3]],
  ["Pets/any(p: p/[Name] eq 'Rex' and p/Notes/[Legs] eq 4)", [1]],
  ['Age in [4, 5] or Age in [null]', [1, 3]],
  ['Age ge null or null le Age or Age le null', []],
  ['Age eq null', [3]],
])('finds the rows where %s', async (filter, expected) => {
  expect(await ids(`People?$filter=${filter}`)).toEqual(expected);
});

it.each([
  ["Pets?$filter=[Name] eq 'Tom'", [2, 3]],
  ['Pets?$filter=Owner/[Age] eq 34 or Owner/[Missing] eq 1', [3]],
  ['People?$filter=Id ne 2&$orderby=[Age]', [3, 1]],
  ['People?$unknown=1&$top=1', [1]],
  ['People?$orderby=Id desc$skip=1', [2, 1]],
])('answers %s', async (url, expected) => expect(await ids(url)).toEqual(expected));

it.each([
  [String.raw`Name eq 'a\Bob'`, 'SyntaxError'],
  [String.raw`Name eq 'a\'`, 'SyntaxError'],
  ['Tags/sum() eq 1', 'TypeMismatch'],
  ['Pets/max() eq 1', 'TypeMismatch'],
  ['Secret/[Age] eq 1', 'UnknownProperty'],
  ['Pets/any(p: p/[Missing] eq 1)', 'UnknownProperty'],
])('refuses %s', async (filter, code) => {
  expect((await engine.get(`People?$filter=${filter}`, api)).body.error.code).toBe(code);
});

it('leaves OData 4 as it is', async () => {
  expect(await engine.ids('People?$filter=Age ge null')).toEqual([3]);
  for (const query of ['$filter=not Age eq 4', '$filter=Age eq 0x22', '$filter=Tags/count() eq 1', '$x=1'])
    expect((await engine.get(`People?${query}`)).status).toBe(400);
});

it.each(['', '&$top=50'])("pages by the set's limit, and counts before it (%s)", async (top) => {
  const { body, headers } = await engine.get(`Pets?$select=Id&$inlinecount=allpages${top}`, api);
  expect(body).toEqual({ Count: 3, Results: [{ Id: 1 }, { Id: 2 }] });
  const [, next] = /^<(.*)>; rel="next"$/.exec(headers['link']);
  expect(await engine.body(next, api)).toEqual({ Count: 3, Results: [{ Id: 3 }] });
});

it.each(['Name', 'Secret', 'Nope'])('refuses %s as the open column', async (openColumn) => {
  const config = configSchema.parse({ sets: { People: { openColumn, hide: ['Secret'] } } });
  await expect(readModel(engine.database, config)).rejects.toThrow(/serves no JSON column/);
});
