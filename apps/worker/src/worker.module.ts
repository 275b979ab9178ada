import { Module } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { Config } from '#config';
import { Database } from '#database';
import { CONFIG, Environment } from '#service';
import { openDataSource } from './data-source.js';
import { Worker } from './worker.js';

@Module({
  providers: [
    {
      provide: DataSource,
      // `Database` is there only once Postgres is.
      inject: [Environment, CONFIG, Database],
      useFactory: (environment: Environment, config: Config) =>
        openDataSource(environment.databaseUrl, config),
    },
    Worker,
  ],
})
export class WorkerModule {}
