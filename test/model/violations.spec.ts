import { explainViolation } from '#model';
import { createDatabase } from '../harness/index.js';
import { modelOf } from './served.js';

let db, model;

beforeAll(async () => {
  db = await createDatabase(`
    create extension hstore;
    create domain percent as integer check (value between 0 and 100);
    create table teams (id integer primary key);
    create table users (
      id integer primary key, email text, first text, last text default 'x' not null, low integer, high integer,
      score percent, secret integer default 0 not null unique, team_id integer references teams,
      boss_id integer references users, stay int4range, words tsvector, pairs hstore,
      unique (first, last), constraint ordered check (low < high), constraint over_secret check (high > secret),
      exclude using gist (stay with &&));
    create unique index on users (lower(email));
    create table vault (user_id integer references users);
    create table logs (id integer, day integer, primary key (id, day)) partition by list (day);
    create table logs_1 partition of logs for values in (1);
    insert into teams values (1);
    insert into users (id, email, first, secret, team_id, stay) values (1, 'MARKER@x', 'MARKER', 777, 1, '[1,5)');
    insert into users (id, secret, boss_id) values (2, 778, 1);
    insert into vault values (2);
    insert into logs values (1, 1);`);
  model = await modelOf(db, {
    sets: { users: { hide: ['secret'], rename: { email: 'Mail' } }, vault: { hide: true } },
  });
});

async function explain(set, sql) {
  const error = await db.sql(sql).catch((thrown) => thrown);
  return explainViolation(error, model.sets.get(set), model);
}

const change = (assignments) => `update users set ${assignments} where id = 2`;

it.each([
  ['users', change('id = 1'), 409, ['id'], 'Another row of users has the same id.'],
  ['users', change(`email = 'marker@x'`), 409, ['Mail'], 'Another row of users has the same Mail.'],
  [
    'users',
    change(`first = 'MARKER'`),
    409,
    ['first', 'last'],
    'Another row of users has the same first and last.',
  ],
  ['users', change('secret = 777'), 409, [], 'Another row of users has the same unique value.'],
  ['users', change('last = null'), 400, ['last'], 'last must not be null.'],
  ['users', change('secret = null'), 400, [], 'A value that users requires is missing.'],
  [
    'users',
    change('low = 2000, high = 1000'),
    400,
    ['low', 'high'],
    "The check 'ordered' refuses this low and high.",
  ],
  ['users', change('high = 1'), 400, [], 'The row does not pass a check of users.'],
  ['users', change('score = 101'), 400, ['score'], "The check 'percent_check' refuses this score."],
  ['users', change(`stay = '[2,3)'`), 409, ['stay'], 'Another row of users conflicts with this one on stay.'],
  ['users', change('team_id = 9'), 409, ['team_id'], 'team_id must refer to an existing row of teams.'],
  ['users', change('boss_id = 9'), 409, ['boss_id'], 'boss_id must refer to an existing row of users.'],
  ['teams', 'delete from teams', 409, [], 'Rows of users still depend on this row of teams, by team_id.'],
  [
    'users',
    'delete from users where id = 1',
    409,
    [],
    'Rows of users still depend on this row of users, by boss_id.',
  ],
  [
    'users',
    'delete from users where id = 2',
    409,
    [],
    'Rows of another table still depend on this row of users.',
  ],
  [
    'logs',
    'insert into logs values (1, 1)',
    409,
    ['id', 'day'],
    'Another row of logs has the same id and day.',
  ],
  ['logs', 'insert into logs values (1, 2)', 400, [], 'The row does not pass a check of logs.'],
  ['users', change('low = secret * 99999999'), 400, [], 'A number is too large for its column.'],
  ['users', change(`stay = 'MARKER'`), 400, [], 'A value is not valid for its column in users.'],
  ['users', change(`words = 'a:'`), 400, [], 'A value is not valid for its column in users.'],
  ['users', change(`pairs = 'a'`), 400, [], 'A value is not valid for its column in users.'],
])('explains, for %s, %s', async (set, sql, status, fields, message) => {
  const error = await explain(set, sql);
  expect([error.status, error.message]).toEqual([status, message]);
  expect(error.details.map((detail) => detail.target)).toEqual(fields);
  expect(JSON.stringify(error.toRecord())).not.toMatch(/MARKER|secret|vault|77[78]/i);
});

it("leaves alone a failure that is not the caller's", async () => {
  expect(await explain('users', 'select nothing from users')).toBeUndefined();
  expect(await explain('users', 'selec')).toBeUndefined();
  expect(explainViolation(new Error('x'), model.sets.get('users'), model)).toBeUndefined();
});
