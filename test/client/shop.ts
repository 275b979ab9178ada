import { createClient } from '#client';
import { startStack, type Stack } from '../harness/index.js';

const sql = `
  create type mood as enum ('calm', 'loud & "proud"');
  create table "Artists" ("Id" integer generated always as identity primary key, "Name" text not null,
    "MentorId" integer references "Artists");
  create table "Albums" ("Id" serial primary key, "Title" varchar(40) not null,
    "ArtistId" integer references "Artists", "Price" numeric(8, 2) not null default 0 check ("Price" >= 0),
    "ReleasedOn" date, "Mood" mood, "Tags" text[], "Notes" jsonb, "SongCount" integer not null default 0,
    "Shout" text generated always as (upper("Title")) stored);
  create table "Songs" ("Id" bigint generated always as identity (start 9007199254740993) primary key,
    "AlbumId" integer not null references "Albums" on delete cascade, "Title" varchar(40) not null, "Seconds" integer);
  create table "Credits" ("SongId" bigint references "Songs" on delete cascade, "Role" text, "Person" text,
    primary key ("SongId", "Role"));
  create table "Genres" ("Id" uuid primary key default gen_random_uuid(), "Name" text not null);
  create table "AlbumGenres" ("AlbumId" integer references "Albums" on delete cascade,
    "GenreId" uuid references "Genres", primary key ("AlbumId", "GenreId"));
  create table "Figures" ("Id" bigint primary key, "Amount" numeric, "Ratio" float8, "At" timestamptz, "Data" jsonb);
  create table "Log" ("Position" serial primary key, "Run" text not null, "Number" integer check ("Number" >= 0));
  create table "Gates" ("Name" text primary key);
  create table class ("Größe" integer primary key);
  create view "Titles" as select "Title" from "Albums";
  comment on table "Albums" is 'Ends a comment: */ oops';

  create function count_songs() returns trigger language plpgsql as $$ begin
    update "Albums" a set "SongCount" = (select count(*) from "Songs" where "AlbumId" = a."Id")
    where a."Id" in (old."AlbumId", new."AlbumId");
    return null;
  end $$;
  create trigger count_songs after insert or delete or update of "AlbumId" on "Songs"
    for each row execute function count_songs();`;

const config = `
  import { z } from 'zod';
  const Tree = z.object({ name: z.string(), get branches() { return z.array(Tree).optional(); } });
  export default {
    auth: { apiKeys: [{ key: 'key', sub: 'ann', roles: ['admin'] }] },
    retry: { receiveRetryCount: 0, maxRetryCycles: 0 },
    limits: { pageSize: 50 },
    commands: {
      Refuse: { handle: (_payload, { reject }) => reject('NotToday', 'Not today.') },
      Echo: { handle: (payload) => payload },
      Pass: {
        input: z.object({ gate: z.string(), speed: z.enum(['slow', 'fast']).optional() }),
        async handle({ gate }, { db }) {
          const open = await db.query('select from "Gates" where "Name" = $1', [gate]);
          if (open.length === 0) throw new Error('The gate is shut.');
        },
      },
      'plant a tree': { input: Tree, handle() {} },
    },
  };`;

/** The one stack that the suites of `gateway.spec.ts` share. */
export const shop = {} as { stack: Stack };

export async function openShop() {
  shop.stack = await startStack({ sql, config });
}

export function connect(options = {}) {
  const retry = { firstDelay: 2, longestDelay: 50 };
  return createClient({ url: shop.stack.http.url, token: 'key', retry, ...options });
}

/** A client whose writes are recorded, and held back while `line.isUp` is false. */
export function connectByLine() {
  const line = { isUp: true, writes: [] as { method: string; url: string; body: unknown }[] };
  const client = connect({
    fetch(url, init) {
      if (!line.isUp) throw new TypeError('Failed to fetch');
      if (init.method !== 'GET') line.writes.push({ method: init.method, url, body: JSON.parse(init.body) });
      return fetch(url, init);
    },
  });
  return { client, line };
}

export function memoryStorage(items = new Map<string, string>()) {
  return {
    items,
    getItem: (key: string) => items.get(key) ?? null,
    setItem: (key: string, value: string) => void items.set(key, value),
    removeItem: (key: string) => void items.delete(key),
  };
}

export const entry = (Run: string, Number: number) => ({ values: { Run, Number } });

export async function logOf(run: string) {
  const rows = await shop.stack.sql('select "Number" from "Log" where "Run" = $1 order by "Position"', [run]);
  return rows.map((row) => row.Number);
}

export const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail')),
    (error) => error,
  );
