import {
  Column,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  PrimaryGeneratedColumn,
} from 'typeorm';

@Entity('Artists')
export class Artist {
  @PrimaryGeneratedColumn('identity', { name: 'Id' })
  id!: number;

  @Column('varchar', { name: 'Name', length: 120 })
  name!: string;

  @Column('varchar', { name: 'Country', length: 60, nullable: true })
  country!: string | null;

  @Column('smallint', { name: 'FormedIn', nullable: true })
  formedIn!: number | null;
}

@Entity('Genres')
export class Genre {
  @PrimaryGeneratedColumn('identity', { name: 'Id' })
  id!: number;

  @Column('varchar', { name: 'Name', length: 40, unique: true })
  name!: string;
}

@Entity('Albums')
export class Album {
  @PrimaryGeneratedColumn('identity', { name: 'Id' })
  id!: number;

  @Column('varchar', { name: 'Title', length: 160 })
  title!: string;

  @ManyToOne(() => Artist, { nullable: false })
  @JoinColumn({ name: 'ArtistId' })
  artist!: Artist;

  @Column('date', { name: 'ReleasedOn', nullable: true })
  releasedOn!: string | null;

  @Column('numeric', { name: 'Price', precision: 8, scale: 2, default: 0 })
  price!: string;

  @Column('numeric', { name: 'Cost', precision: 8, scale: 2, nullable: true })
  cost!: string | null;

  @Column('integer', { name: 'Stock', default: 0 })
  stock!: number;

  @ManyToMany(() => Genre)
  @JoinTable({ name: 'AlbumGenres', joinColumn: { name: 'AlbumId' }, inverseJoinColumn: { name: 'GenreId' } })
  genres!: Genre[];
}

@Entity('Songs')
export class Song {
  @PrimaryGeneratedColumn('identity', { name: 'Id' })
  id!: number;

  @ManyToOne(() => Album, { nullable: false, onDelete: 'CASCADE' })
  @JoinColumn({ name: 'AlbumId' })
  album!: Album;

  @Column('smallint', { name: 'Track', nullable: true })
  track!: number | null;

  @Column('varchar', { name: 'Title', length: 160 })
  title!: string;

  @Column('interval', { name: 'Length', nullable: true })
  length!: unknown;
}
