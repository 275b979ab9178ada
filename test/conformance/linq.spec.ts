import { type Engine, openEngine } from '../queries/engine.js';
import { readShared } from './northwind.js';

/** One set with every property that the strings name. */
const SCHEMA = `
  create table "Things" ("Id" int primary key, "Name" text, "Title" text, "Age" int, "Date" timestamp, "Complete" boolean,
    "Population" bigint, "Value" float8, "Cost" real, "Code" smallint, "Guid" uuid, "Score" numeric,
    "IntCollection" int[], "NullableInts" int[], "NullableCollection" int[], "StringCollection" text[],
    "Loose" jsonb, "ConcreteId" int references "Things");
  create table "Parts" ("Id" int primary key, "Name" text, "ThingId" int references "Things");
  create table "Children" ("Id" int primary key, "Name" text, "ThingId" int references "Things");
  create table "ComplexCollection" ("Id" int primary key, "Name" text, "ThingId" int references "Things");
  insert into "Things" values (1, 'Apple', 'Charles', 4, '2002-01-01', true, 4e10, 444.444, 444.444, 34, null, 0.4,
    '{1,5}', '{1,NULL}', '{2,NULL}', '{Apple}', '{"Age": 25, "Name": "Kate", "Score": "none"}', 1);
  insert into "Parts" values (1, 'Banana', 1)`;

/** The strings that are errors, by their lines. */
const ERRORS: [reason: string, code: string, lines: number[]][] = [
  ['a misplaced bracket gives tolower a condition', 'TypeMismatch', [40]],
  ['an unknown escape', 'SyntaxError', [42]],
  ['a Boolean is compared with a date', 'TypeMismatch', [47, 48, 49]],
  ['a date function is given text', 'TypeMismatch', [50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60]],
  ['a related entity has no order', 'TypeMismatch', [280, 281, 282]],
  ['a property is spelt in another case', 'UnknownProperty', [300]],
];

const queries = readShared('linq-to-querystring/queries.txt').trimEnd().split(/\r?\n/);
let engine: Engine;

beforeAll(async () => {
  const sets = { Things: { openColumn: 'Loose', rename: { Parts: 'ConcreteCollection' } } };
  engine = await openEngine(SCHEMA, { sets });
});

it('has all the strings', () => expect(queries).toHaveLength(342));

it.each(queries.map((query, index) => [index + 1, query] as const))('line %i: %s', async (line, query) => {
  const url = `Things?${query.replace('{0}', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11')}`;
  const { status, body } = await engine.get(url, { dialect: 'api' });
  const [, code] = ERRORS.find(([, , lines]) => lines.includes(line)) ?? [];
  expect({ status, code: body.error?.code }).toEqual({ status: code ? 400 : 200, code });
});
