import type { MigrationInterface, QueryRunner } from 'typeorm';
import { LOST_RUN_FUNCTION } from './lost-run-function.js';
import { SEND_FUNCTION } from './send-function.js';
import { TABLES } from './tables.js';
import { VIEWS } from './views.js';

class CreateJournal implements MigrationInterface {
  readonly name = 'CreateJournal1797811200000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(TABLES + VIEWS + SEND_FUNCTION + LOST_RUN_FUNCTION);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('The journal holds acknowledged commands, so no migration removes it.'));
  }
}

export const journalMigrations = [CreateJournal];
