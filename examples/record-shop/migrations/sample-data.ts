import type { MigrationInterface, QueryRunner } from 'typeorm';

/** All of it is invented. */
export class AddSampleData1700000000001 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      insert into "Artists" ("Name", "Country", "FormedIn") values
        ('The Paper Ferries', 'Scotland', 2009),
        ('Odile Marchetti Trio', 'France', 1998),
        ('Kōri Kōjō', 'Japan', 2016),
        ('Wendell O''Dray', 'United States', null),
        ('Salt & Sawdust', null, 2021);

      insert into "Genres" ("Name") values ('Folk'), ('Jazz'), ('Electronic'), ('Blues'), ('Rock');

      insert into "Albums" ("Title", "ArtistId", "ReleasedOn", "Price", "Cost", "Stock") values
        ('Timetable for Low Tide', 1, '2012-04-16', 21.50, 12.00, 40),
        ('Last Crossing to Nowhere Much', 1, '2018-10-05', 24.00, 13.50, 25),
        ('Tuesdays at the Laundrette', 2, '2003-02-11', 18.90, 9.80, 30),
        ('Three Chairs, One Lamp', 2, '2020-09-25', 27.00, 15.25, 12),
        ('Defrost Cycle', 3, '2022-01-21', 29.99, 17.00, 50),
        ('Porch Light Arithmetic', 4, '1974-06-03', 45.00, 30.00, 1),
        ('Offcuts', 5, null, 15.00, 7.50, 0);

      insert into "AlbumGenres" values (1, 1), (2, 1), (2, 5), (3, 2), (4, 2), (5, 2), (5, 3), (6, 4), (7, 1), (7, 4);

      insert into "Songs" ("AlbumId", "Track", "Title", "Length") values
        (1, 1, 'Slipway Waltz', '3 min 42 s'), (1, 2, 'Foot Passengers Only', '4 min 5 s'),
        (1, 3, 'The Purser''s Other Coat', '2 min 58 s'),
        (2, 1, 'Weather Permitting', '5 min 11 s'), (2, 2, 'Car Deck Lullaby', '3 min 27 s'),
        (3, 1, 'Spin Slow', '7 min 36 s'), (3, 2, 'Odd Sock Blues', '6 min 2 s'),
        (4, 1, 'The Third Chair', '9 min 14 s'), (4, 2, 'Forty Watts', '4 min 49 s'),
        (5, 1, 'Compressor Hum', '6 min 30 s'), (5, 2, 'Minus Eighteen', '8 min 8 s'),
        (6, 1, 'Carry the One', '3 min 3 s'), (6, 2, 'Moth Count', '2 min 41 s'),
        (7, 1, 'Measure Twice', '3 min 33 s');

      insert into "Orders" ("Customer") values ('Ines Valdemar'), ('Tobias Okonkwo-Reed'), ('Mei Lindqvist');
      -- The third order asks for more than the shop has.
      insert into "OrderLines" values (1, 1, 2), (1, 5, 1), (2, 3, 1), (3, 2, 1), (3, 6, 2);

      insert into "PaymentProviders" values (1, true);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`truncate "Artists", "Genres", "Orders", "PaymentProviders" restart identity cascade`);
  }
}
