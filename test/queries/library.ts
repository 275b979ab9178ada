/** A small library, with a column of each kind and a relationship of each kind. */
export const LIBRARY = String.raw`
  create extension citext;
  create type binding as enum ('paper', 'hard', 'leather');
  create table "Authors" (
    "Id" int primary key, "Name" text not null, "Country" varchar(20), "Born" date, "Email" citext,
    "MentorId" int references "Authors"
  );
  create table "Books" (
    "Id" int primary key, "Title" text not null, "AuthorId" int references "Authors",
    "Pages" smallint, "Price" numeric(8, 2), "Rating" real, "Weight" float8, "Sold" bigint, "InPrint" boolean,
    "Published" timestamptz, "Shelved" timestamp, "Opens" time, "Loan" interval, "Binding" binding,
    "Tags" text[], "Scores" int[], "Details" jsonb, "Code" uuid, "Cover" bytea, "Server" inet, "Deposit" money
  );
  create table "Genres" ("Id" text primary key);
  create table "BookGenres" ("BookId" int references "Books", "GenreId" text references "Genres", primary key ("BookId", "GenreId"));
  create table "Chapters" ("BookId" int references "Books", "Number" int, "Words" int, primary key ("BookId", "Number"));
  create table "Notes" (
    "Id" int primary key, "Text" text,
    "Words" tsvector generated always as (to_tsvector('english', "Text")) stored
  );
  create view "Countries" as select "Country" from "Authors";

  insert into "Authors" values
    (1, 'Ada', 'UK', '1815-12-10', 'Ada@Example.org', null), (2, 'Bo O''Neil', 'UK', '1950-02-28', null, 1),
    (3, 'Çelik', 'TR', null, null, 2), (4, 'Dee', null, '2000-02-29', null, 2);
  insert into "Books" values
    (1, 'Alpha', 1, 300, 10.50, 0.15, 1.5, 9007199254740993, true,
      '2020-12-31 23:30:15.25Z', '2021-01-01 00:30', '09:15:30.5', '14 days', 'paper',
      '{red,green,blue}', '{4,1,3}', '{"size": 5, "lang": "en", "new": true, "due": "2021-03-04", "parts": [{"n": 1}, {"n": 7}]}',
      'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '\xfffe00', '10.0.0.1', 2.5),
    (2, '100% b_c\d', 1, 250, 20, 4.5, -2.5, 7, false,
      '2021-06-01 12:00:00.000001Z', '2021-06-01 12:00:00.000001', '18:00', '36 hours', 'hard',
      '{red,NULL}', '{}', '{"size": "big", "lang": null, "due": "2021-02-30"}', null, null, null, null),
    (3, '  Gamma ray ', 2, 301, 0, null, 0, null, null, null, null, null, null, 'leather', '{}', '{2}', '[1, 2]', null, null, null, null),
    (4, 'delta', null, null, null, null, null, null, true, null, null, null, null, null, null, null, null, null, null, null, null);
  insert into "Genres" values ('sf'), ('a/b'), ('a%30b'), ('O''Neil & Söhne+1'), ('');
  insert into "BookGenres" values (1, 'sf'), (1, 'a/b'), (2, 'sf');
  insert into "Chapters" values (1, 1, 100), (1, 2, 200), (1, 3, 300), (2, 1, 50);
  insert into "Notes" values (1, 'The cats were running home'), (2, 'A dog runs after a cat'), (3, 'Category theory')`;
