import { configSchema } from '#config';
import { ModelSource } from '#model';
import { atEndOfFile } from '../harness/clean-up.js';
import { createDatabase, waitFor } from '../harness/index.js';

let db, source;
const errors: string[] = [];
const notes = () => source.current.sets.get('notes');

beforeAll(async () => {
  db = await createDatabase(`
    create type mood as enum ('glad');
    create domain word as text;
    create function noop() returns trigger language plpgsql as 'begin return new; end';
    create table notes (id integer primary key, body varchar(5), mood mood, word word, secret text);`);
  const log = { info() {}, warn() {}, error: (message) => errors.push(message) };
  source = await ModelSource.open(
    db.database,
    configSchema.parse({ sets: { notes: { hide: ['secret'] } } }),
    log,
  );
  atEndOfFile(() => source.close());
});

it('finds a new table by itself', async () => {
  await db.sql('create table tags (id integer primary key, note_id integer)');
  await waitFor(() => source.current.sets.has('tags'));
});

it.each([
  ['alter table notes add title text', () => notes().properties.has('title')],
  ['alter table notes rename title to heading', () => notes().properties.has('heading')],
  ['alter table notes drop heading', () => !notes().properties.has('heading')],
  ['alter table notes alter body type varchar(9)', () => notes().properties.get('body').type.maxLength === 9],
  ['alter table notes alter body set not null', () => !notes().properties.get('body').nullable],
  [`alter table notes alter body set default ''`, () => notes().properties.get('body').hasDefault],
  ['alter domain word set not null', () => !notes().properties.get('word').nullable],
  [`alter type mood add value 'sad'`, () => notes().properties.get('mood').type.enum.members.includes('sad')],
  [`comment on table notes is 'Jottings'`, () => notes().comment === 'Jottings'],
  ['alter table tags add foreign key (note_id) references notes', () => notes().navigations.has('tags')],
  ['create unique index on tags (note_id)', () => !notes().navigations.get('tags').isCollection],
  [
    'create trigger noop before update on notes for each row execute function noop()',
    () => !notes().independentRows,
  ],
  ['drop table tags', () => !source.current.sets.has('tags')],
])('follows %s', async (change, holds) => {
  const { version } = source.current;
  await db.sql(change);
  await source.refresh();
  expect(holds()).toBe(true);
  expect(source.current.version).not.toBe(version);
});

it('keeps the same model, at the cost of one query, while only data changes', async () => {
  const before = source.current;
  await db.sql(
    `insert into notes (id, word) values (1, 'a'); analyze notes; create temporary table scratch (n integer primary key)`,
  );
  const catalogueReads = jest.spyOn(db.database, 'transaction');
  expect(await source.refresh()).toBe(before);
  expect(catalogueReads).not.toHaveBeenCalled();
});

it('never shows a hidden column that was renamed, and says why once', async () => {
  await db.sql('alter table notes rename secret to password');
  await source.refresh();
  await source.refresh();
  expect(notes().properties.has('password')).toBe(false);
  expect(errors).toEqual([
    expect.stringContaining("sets.notes.hide[0]: notes has no column or navigation 'secret'."),
  ]);
});
