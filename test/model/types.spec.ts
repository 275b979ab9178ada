import fc from 'fast-check';
import { parseJson, stringifyJson } from '#json';
import { checkValues, entityJsonSql, etagSql, jsonOf, operandOf, toDatabaseText } from '#model';
import { createDatabase } from '../harness/index.js';
import { modelOf, ODD_SESSION } from './served.js';

/** For each column type, JSON that comes back as it went in, or a pair of what goes in and what comes back. */
const VALUES: Record<string, (string | [string, string])[]> = {
  boolean: ['true', 'false'],
  smallint: ['-32768', '32767'],
  integer: ['2147483647', ['1e3', '1000'], ['7.0', '7']],
  bigint: ['9223372036854775807', '-9223372036854775808', ['"9007199254740993"', '9007199254740993']],
  numeric: [
    '123456789012345678901234567890.123456789',
    '"NaN"',
    '"INF"',
    '"-INF"',
    ['"1.50"', '1.50'],
    ['1e-7', '0.0000001'],
  ],
  'numeric(5,2)': ['999.99', '-0.01', ['"1.500"', '1.50'], '"NaN"'],
  'numeric(3,-2)': ['99900'],
  money: ['92233720368547758.07', '-1234.50'],
  real: ['0.15', '3.4028235e+38', '"NaN"', '"INF"'],
  float8: ['0.30000000000000004', '1.7976931348623157e+308', '5e-324', '"-INF"'],
  text: ['""', String.raw`"a\"b\\c\n'😀"`, '"NULL"'],
  'varchar(2)': ['"😀😀"'],
  'char(4)': [['"ab"', '"ab  "']],
  citext: ['"MiXed"'],
  uuid: [['"A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11"', '"a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"']],
  date: ['"2024-02-29"', '"0001-01-01"', '"0000-02-29"', '"-0043-03-15"', '"12345-01-02"', '"infinity"'],
  time: ['"23:59:59.999999"', '"24:00:00"', ['"08:30"', '"08:30:00"']],
  timetz: ['"12:00:00+05:45"'],
  timestamp: [
    '"2024-03-04T05:06:07.123456Z"',
    ['"2024-01-01T01:00:00+02:00"', '"2023-12-31T23:00:00Z"'],
    ['"2024-03-04T05:06"', '"2024-03-04T05:06:00Z"'],
    '"-infinity"',
  ],
  timestamptz: [
    '"1800-03-04T05:06:07.000001Z"',
    ['"2024-01-01T00:00:00.1200000-09:30"', '"2024-01-01T09:30:00.12Z"'],
    '"-0043-03-15T12:00:00Z"',
    '"infinity"',
  ],
  interval: [
    '"PT0S"',
    '"P1DT2H3M4.000005S"',
    '"-P1DT2H"',
    '"-PT0.5S"',
    '"P1Y2M"',
    '"P1DT-2H"',
    '"P-1M3D"',
    '"PT2562047788H54.775807S"',
    ['"PT90M"', '"PT1H30M"'],
    ['"P2W"', '"P14D"'],
  ],
  bytea: ['""', '"-_8="', ['"+/8"', '"-_8="'], `"${'QUJD'.repeat(60)}"`],
  mood: ['"so so"'],
  positive: ['5'],
  json: ['{"b":12345678901234567890.5,"a":[null]}', '"text"', 'false'],
  jsonb: [['{"a":1e400}', `{"a": 1${'0'.repeat(400)}}`], '[]'],
  inet: ['"192.0.2.1"', '"192.0.2.1/24"', ['"2001:DB8:0::1/128"', '"2001:db8::1"']],
  cidr: ['"192.0.2.0/24"'],
  macaddr: ['"08:00:2b:01:02:03"'],
  'bit(3)': ['"101"'],
  point: ['"(1.5,2)"'],
  int4range: ['"[1,5)"'],
  daterange: ['"[2024-03-04,2024-04-03)"', '"empty"', '"(,2024-04-03)"'],
  tstzrange: ['"[2024-03-04T05:06:07Z,infinity]"', '"[0044-03-15T00:00:00Z BC,)"'],
  tsvector: [`"'a':1 'b'"`],
  hstore: [String.raw`"\"a\"=>\"b\""`],
  pair: ['"(1,x)"'],
  'integer[]': ['[]', '[1,null,3]', '[[1,2],[3,4]]'],
  'text[]': [String.raw`["a,b","{}","NULL",null,"\"\\",""]`],
  'timestamptz[]': ['[]', '["2024-03-04T05:06:07Z",null]', '[["2024-03-04T05:06:07Z"],[null]]'],
  'bytea[]': ['["-_8="]'],
  'float8[]': ['[1.5,"INF",null]'],
  'interval[]': ['["-P1D","PT1S"]'],
  'money[]': ['[1.25]'],
  'mood[]': ['["so so","glad"]'],
  'positive[]': ['[1,2]'],
  'jsonb[]': ['[[1],{},"a"]'],
  'pair[]': ['["(1,x)"]'],
  'box[]': ['["(1,1),(0,0)","(3,3),(2,2)"]'],
  tags: ['["a"]'],
};

const types = Object.keys(VALUES);
const columnOf = (type) => `c${types.indexOf(type)}`;
let db, set;

beforeAll(async () => {
  db = await createDatabase(`
    create extension citext; create extension hstore;
    create type mood as enum ('glad', 'so so');
    create type pair as (n integer, s text);
    create domain positive as integer check (value > 0);
    create domain tags as varchar(3)[];
    create table samples (id serial primary key, ${types.map((type) => `${columnOf(type)} ${type}`)});
    create table etags (id integer primary key, at timestamptz, span interval, ratio float8, a text, b text,
      during tstzrange, grants aclitem[], secret text);
    insert into etags values (1, '2024-03-04T05:06:07Z', '1 day', 0.30000000000000004, 'x', null,
      '[2024-03-04,2024-04-03)', null, 's');`);
  set = (await modelOf(db)).sets.get('samples');
});

async function roundTrip(type, json, begin = 'begin', options = {}) {
  const property = set.properties.get(columnOf(type));
  const value = parseJson(json);
  expect(checkValues(set, { [property.name]: value }, 'create')).toEqual([]);
  const [row] = await db.database.transaction(
    (transaction) =>
      transaction.query(
        `insert into ${set.sqlName} as t (${property.sqlName}) values ($1::text::${property.type.sqlName})
         returning to_json(${jsonOf(property.type, `t.${property.sqlName}`, options)}) as json`,
        [toDatabaseText(property, value)],
      ),
    begin,
  );
  return row.json;
}

it.each(types)('keeps %s both ways, whatever the session settings', async (type) => {
  for (const entry of VALUES[type]) {
    const [sent, expected] = typeof entry === 'string' ? [entry, entry] : entry;
    expect(await roundTrip(type, sent)).toBe(expected);
    expect(await roundTrip(type, sent, ODD_SESSION)).toBe(expected);
  }
  expect(await roundTrip(type, 'null')).toBeNull();
});

it('gives Int64 and Decimal as strings to a client that asks for IEEE 754', async () => {
  const asked = (type, json) => roundTrip(type, json, 'begin', { ieee754: true });
  expect(await asked('bigint', '9007199254740993')).toBe('"9007199254740993"');
  expect(await asked('numeric', '"-INF"')).toBe('"-INF"');
  expect(await asked('money[]', '[1.25]')).toBe('["1.25"]');
  expect(await asked('integer', '7')).toBe('7');
});

it('keeps any instant, and any array of texts', async () => {
  const instants = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  const texts = fc.array(fc.option(fc.string({ unit: fc.constantFrom(...'"\\,{} N😀\n') })));
  await fc.assert(
    fc.asyncProperty(instants, texts, async (instant, array) => {
      const read = await roundTrip('timestamptz', stringifyJson(instant), ODD_SESSION);
      expect(new Date(JSON.parse(read))).toEqual(instant);
      expect(JSON.parse(await roundTrip('text[]', stringifyJson(array)))).toEqual(array);
    }),
    { seed: 1, numRuns: 50 },
  );
});

it('writes a whole row, past the 50 members that json_build_object takes', async () => {
  const [{ row }] = await db.sql(
    `insert into samples as t default values returning ${entityJsonSql(set, 't')} as row`,
  );
  expect(Object.keys(row)).toEqual(['id', ...types.map(columnOf)]);
});

it('can order by every single value but plain json', async () => {
  const operands = [...set.properties.values()]
    .filter(({ type }) => !type.isCollection && type.baseName !== 'json')
    .map(({ type, sqlName }) => operandOf(type, sqlName));
  await expect(
    db.sql(`select id, ${etagSql(set, 't')} from samples t order by ${operands}`),
  ).resolves.toBeDefined();
});

describe('an ETag', () => {
  let etag;
  beforeAll(async () => {
    const etags = (await modelOf(db, { sets: { etags: { hide: ['secret'] } } })).sets.get('etags');
    const select = `select ${etagSql(etags, 't')} as etag from public.etags t`;
    etag = async (begin = 'begin') => (await db.database.transaction((t) => t.query(select), begin))[0].etag;
  });

  it('depends on neither session settings nor hidden columns', async () => {
    const before = await etag();
    expect(before).toMatch(/^W\/"\w+"$/);
    await db.sql(`update etags set secret = 'other'`);
    expect(await etag(`${ODD_SESSION}; set local extra_float_digits = -5`)).toBe(before);
  });

  it('changes with every visible value', async () => {
    const seen = new Set([await etag()]);
    const changes = [
      `at = at + '1 microsecond'`,
      `span = '24 hours'`,
      'ratio = 0.3',
      `b = ''`,
      `a = '', b = 'x'`,
    ];
    for (const change of changes) {
      await db.sql(`update etags set ${change}`);
      seen.add(await etag());
    }
    expect(seen.size).toBe(changes.length + 1);
  });
});
