import fc from 'fast-check';
import { parseJson } from '#json';
import { canonicalKey, checkKey, checkValues, keyPredicate, toDatabaseText } from '#model';
import { createDatabase } from '../harness/index.js';
import { modelOf } from './served.js';

const KEY_TYPES = [
  'integer',
  'numeric',
  'real',
  'uuid',
  'citext',
  'text',
  'char(4)',
  'timestamptz',
  'time',
  'interval',
  'inet',
  'bytea',
  'text collate loose',
];
let db, model, things;
const keyed = (type) => model.sets.get(`k${KEY_TYPES.indexOf(type)}`);

beforeAll(async () => {
  db = await createDatabase(`
    create extension citext;
    create collation loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
    create type mood as enum ('glad', 'sad');
    create domain code as varchar(3) not null default 'x';
    create table things (
      id integer generated always as identity primary key, name varchar(5) not null, code code, secret text,
      fixed text, twice integer generated always as (id * 2) stored, small smallint, big bigint, price numeric(5, 2),
      hundreds numeric(3, -2), exact numeric, cash money, ratio real, flag boolean, guid uuid, day date, clock time(0),
      at timestamptz, span interval, days interval day, bytes bytea, mood mood, address inet, label name,
      tags varchar(2)[], doc jsonb, "constructor" text not null default '');
    create table pairs (a text, b text, note text not null, primary key (b, a));
    ${KEY_TYPES.map((type, index) => `create table k${index} (id ${type} primary key);`).join('')}`);
  model = await modelOf(db, { sets: { things: { hide: ['secret'], readOnly: ['fixed'] } } });
  things = model.sets.get('things');
});

describe('checking values', () => {
  it.each([
    ['name', 'null', 'must not be null'],
    ['name', '7', 'must be a string'],
    ['name', '"abcde "', 'at most 5 characters'],
    ['name', '"a\\u0000"', 'NUL'],
    ['code', '"abcd"', 'at most 3 characters'],
    ['code', 'null', 'must not be null'],
    ['fixed', '"a"', 'read-only'],
    ['twice', '2', 'read-only'],
    ['small', '32768', 'between -32768 and 32767'],
    ['small', '1.5', 'whole number'],
    ['small', '"7"', 'not a string'],
    ['big', '9223372036854775808', 'between'],
    ['big', '1e999999999', 'between'],
    ['big', '1.00000000000000000001', 'whole number'],
    ['price', '1000', 'below 1000'],
    ['price', '0.001', 'at most 2 decimal places'],
    ['price', '"INF"', 'finite'],
    ['price', '"1,5"', 'must be a number'],
    ['hundreds', '150', 'multiple of 100'],
    ['exact', '1e131072', 'below 1e131072'],
    ['exact', '1e-16384', 'decimal places'],
    ['cash', '92233720368547758.08', 'too large'],
    ['cash', '"NaN"', 'finite'],
    ['ratio', '1e39', 'too large'],
    ['ratio', '1e-50', 'too close to zero'],
    ['flag', '1', 'true or false'],
    ['flag', '"true"', 'not a string'],
    ['guid', '"abc"', 'GUID'],
    ['day', '"2023-02-29"', 'a date'],
    ['day', '"03/04/2025"', 'a date'],
    ['day', '"-9999-01-01"', 'outside the range'],
    ['clock', '"25:00"', 'time of day'],
    ['clock', '"10:00:00.5"', 'whole seconds'],
    ['at', '"2024-01-01T00:00:00"', 'offset'],
    ['at', '"now"', 'date and time'],
    ['at', '"2024-01-01T00:00:00.1234567Z"', '6 decimal places'],
    ['span', '"1 day"', 'ISO 8601'],
    ['span', '"P"', 'ISO 8601'],
    ['span', '"P2147483648D"', 'too long'],
    ['days', '"PT1H"', 'whole number of days'],
    ['bytes', '"a b"', 'base64url'],
    ['bytes', '"abcde"', 'base64url'],
    ['mood', '"Glad"', "one of 'glad', 'sad'. Did you mean 'glad'?"],
    ['address', '"10.0.0.1/33"', 'IP address'],
    ['label', `"${'x'.repeat(64)}"`, '63 bytes'],
    ['tags', '"a"', 'an array'],
    ['tags', '["abc"]', 'at most 2 characters'],
    ['tags', '[["a"],["b","c"]]', 'one length'],
    ['tags', '[[]]', 'no empty array'],
  ])('refuses %s: %s', (name, json, reason) => {
    expect(checkValues(things, { [name]: parseJson(json) }, 'update')).toEqual([
      { code: expect.any(String), target: name, message: expect.stringContaining(reason) },
    ]);
  });

  it('lists every bad field, and suggests a name', () => {
    const details = checkValues(things, { id: 1, Small: 1, flag: 'no' }, 'create');
    expect(details.map(({ target, code }) => `${target} ${code}`)).toEqual([
      'id ReadOnlyProperty',
      'flag InvalidValue',
      'Small UnknownProperty',
      'name NotNullViolation',
    ]);
    expect(details[2].message).toBe("things has no property 'Small'. Did you mean 'small'?");
  });

  it('treats a hidden column as one that does not exist', () => {
    expect(
      checkValues(things, { secret: 'x', secrets: 'x' }, 'update').map(({ message }) => message),
    ).toEqual(["things has no property 'secret'.", "things has no property 'secrets'."]);
  });

  it('requires the key of a create only, and the other columns of a replacement too', () => {
    const missing = (kind) => checkValues(model.sets.get('pairs'), {}, kind).map(({ target }) => target);
    expect([missing('create'), missing('replace'), missing('update')]).toEqual([
      ['a', 'b', 'note'],
      ['note'],
      [],
    ]);
  });

  it('lets an update repeat a generated key, and passes over annotations but not a bind', () => {
    expect(checkValues(things, { id: 1, '@odata.etag': 'x', 'big@odata.type': '#Int64' }, 'update')).toEqual(
      [],
    );
    expect(checkValues(things, { 'owner@odata.bind': 'x' }, 'update')).toHaveLength(1);
  });

  it('lets through only what Postgres takes', async () => {
    const nearMisses = fc.stringMatching(
      /^(-?[0-9]{1,20}(\.[0-9]{1,3})?(e-?[0-9]{1,6})?|-?[0-9]{4,6}-[01][0-9]-[0-3][0-9](T[0-2][0-9]:[0-5][0-9]Z)?|-?P(-?[0-9]{1,10}[YD])?T-?[0-9]{1,14}(\.[0-9]{1,7})?[HMS])$/,
    );
    const values = fc.sample(fc.oneof(fc.jsonValue({ maxDepth: 2 }), nearMisses, nearMisses), {
      seed: 2,
      numRuns: 1500,
    });
    let accepted = 0;
    for (const property of things.properties.values()) {
      const good = values.filter(
        (value) => checkValues(things, { [property.name]: value }, 'update').length === 0,
      );
      const texts = good.map((value) => toDatabaseText(property, value));
      await db.sql(`select count(text::${property.type.sqlName}) from unnest($1::text[]) text`, [texts]);
      accepted += good.length;
    }
    expect(accepted).toBeGreaterThan(3000);
  });
});

describe('keys', () => {
  // Spellings in one group are one row to Postgres. Each group is another row.
  it.each([
    ['integer', [[7, '7', '007', '+7', '7.0'], [70], [0, '-0']]],
    ['numeric', [[1, '1.0', '1.00', '10e-1'], ['0.10', 0.1], ['1e50', `1${'0'.repeat(50)}`], [10]]],
    ['real', [[0.1, '0.10000000149'], [0.2]]],
    ['uuid', [['a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11']]],
    ['citext', [['Ann', 'ANN', 'ann'], ['ann ']]],
    ['text', [['Ann'], ['ann'], ['ann '], ['7', 7]]],
    ['char(4)', [['ab', 'ab  '], [' ab']]],
    [
      'timestamptz',
      [['2024-01-01T00:00Z', '2024-01-01T02:00:00.000+02:00'], ['2024-01-01T00:00:00.000001Z']],
    ],
    ['time', [['08:30', '08:30:00.0'], ['08:30:01']]],
    ['interval', [['P1D', 'PT24H', 'PT86400S'], ['P1M', 'P30D'], ['-P1D']]],
    ['inet', [['::1', '0:0::1/128'], ['10.0.0.1', '10.0.0.1/32'], ['10.0.0.1/8']]],
    ['bytea', [['-_8', '+/8='], ['AA']]],
    [
      'text collate loose',
      [
        ['Élan', 'elan'],
        ['Straße', 'STRASSE'],
      ],
    ],
  ])('spells a %s key one way for each row', async (type, groups) => {
    const set = keyed(type);
    const [id] = set.key;
    const spellings = groups.map((group) => [
      ...new Set(group.map((value) => canonicalKey(set, { id: value }))),
    ]);
    expect(spellings.map((found) => found.length)).toEqual(groups.map(() => 1));
    expect(new Set(spellings.flat()).size).toBe(groups.length);

    const rows = await db.sql(
      `insert into ${set.sqlName} select unnest($1::text[])::${id.type.sqlName} on conflict do nothing returning 1`,
      [groups.flat().map((value) => toDatabaseText(id, value))],
    );
    expect(rows).toHaveLength(groups.length);
  });

  it("spells a composite key in the key's order, with no doubt about commas", () => {
    const spell = (key) => canonicalKey(model.sets.get('pairs'), key);
    expect(spell({ a: '11', b: '10248' })).toBe('10248,11');
    expect(
      new Set([spell({ b: 'x,y', a: 'z' }), spell({ b: 'x', a: 'y,z' }), spell({ b: 'x%2Cy', a: 'z' })]).size,
    ).toBe(3);
  });

  it('writes key predicates for URLs', () => {
    expect(keyPredicate(keyed('integer'), { id: '7' })).toBe('(7)');
    expect(keyPredicate(keyed('text'), { id: "O'Neil/50%" })).toBe("('O''Neil%2F50%25')");
    expect(keyPredicate(keyed('bytea'), { id: '+/8=' })).toBe("(binary'-_8')");
    expect(keyPredicate(keyed('interval'), { id: 'P1D' })).toBe("(duration'P1D')");
    expect(keyPredicate(model.sets.get('pairs'), { a: '1', b: '2' })).toBe("(b='2',a='1')");
  });

  it('names each missing, foreign or ill-typed part of a key', () => {
    expect(checkKey(model.sets.get('pairs'), { a: true, note: 'x' }).map(({ target }) => target)).toEqual([
      'b',
      'a',
      'note',
    ]);
    expect(checkKey(keyed('char(4)'), { id: 'too long to be found' })).toEqual([]);
    expect(() => canonicalKey(keyed('integer'), { id: 'seven' })).toThrow('id must be a whole number.');
  });
});
