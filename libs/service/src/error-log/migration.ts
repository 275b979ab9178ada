import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateErrorLog implements MigrationInterface {
  readonly name = 'CreateErrorLog1797811200001';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      create table laneway.errors (
        id bigint generated always as identity primary key,
        fingerprint text not null unique,
        source text not null,
        type text,
        message text not null,
        stack text,
        url text,
        line integer,
        "column" integer,
        caller text,
        command_id text,
        request_ids text[] not null,
        count bigint not null,
        first_seen_at timestamptz not null default now(),
        last_seen_at timestamptz not null default now()
      );

      create view laneway.admin_errors as
      select id, source, type, message, stack, url, line, "column", caller,
             command_id as "commandId", request_ids[1] as "requestId", request_ids as "requestIds",
             count, first_seen_at as "firstSeenAt", last_seen_at as "lastSeenAt"
      from laneway.errors`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop view laneway.admin_errors; drop table laneway.errors');
  }
}
