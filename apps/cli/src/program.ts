import { createRequire } from 'node:module';
import { Command } from 'commander';
import type { ServiceName } from '#service';
import type { DevOptions } from './dev/dev-command.js';
import { examples } from './examples.js';
import { importCommand } from './import/import-command.js';
import { initCommand } from './init/init-command.js';
import { poisonCommand } from './poison/poison-command.js';
import { startService } from './services.js';
import { typesCommand } from './types/types-command.js';

const DATABASE = 'DATABASE_URL=postgres://app:secret@localhost/shop';

/** Each action imports its code when it runs, so that `--help` is quick and a service loads no other. */
export function createProgram(): Command {
  const manifest = createRequire(import.meta.url)('../../../../package.json') as Record<string, string>;
  const program = new Command('laneway')
    .description(String(manifest.description))
    .version(String(manifest.version))
    .addHelpText('after', examples('laneway dev', `${DATABASE} laneway dev`, 'laneway help gateway'));

  program.addCommand(initCommand());
  program.addCommand(devCommand());
  program.addCommand(migrateCommand());
  program.addCommand(poisonCommand());
  program.addCommand(importCommand());
  program.addCommand(typesCommand());
  program.addCommand(
    serviceCommand('gateway', 'serve the HTTP API', 'READER_ADDRESS=readers:4000 PORT=8080'),
  );
  program.addCommand(serviceCommand('worker', 'apply commands', 'REDIS_URL=redis://localhost OPS_PORT=9000'));
  program.addCommand(serviceCommand('reader', "answer the gateways' queries", 'HOST=0.0.0.0 READER_TOKEN=…'));
  return program;
}

/** A command that reads the config file. `--config` is another way to set `LANEWAY_CONFIG`. */
function configured(name: string, description: string): Command {
  return new Command(name)
    .description(description)
    .option('--config <file>', 'the config file (default: LANEWAY_CONFIG, or ./laneway.config.{ts,mjs,js})')
    .on('option:config', (file: string) => (process.env.LANEWAY_CONFIG = file));
}

function devCommand(): Command {
  return configured('dev', 'migrate, then run all three services on 127.0.0.1')
    .option('--port <number>', "the gateway's port; 0 for any free one (default: PORT, or 3000)")
    .option(
      '--data-dir <folder>',
      'where the embedded Postgres keeps its data, without DATABASE_URL',
      '.laneway',
    )
    .addHelpText(
      'after',
      examples('laneway dev --port 8080 --data-dir /tmp/trial', `${DATABASE} laneway dev`),
    )
    .action(async (options: DevOptions) => (await import('./dev/dev-command.js')).runDev(options));
}

function migrateCommand(): Command {
  return configured('migrate', "apply Laneway's, BullMQ's and your own migrations")
    .addHelpText('after', examples(`${DATABASE} laneway migrate`))
    .action(async () => (await import('./migrate/migrate-command.js')).runMigrate());
}

function serviceCommand(name: ServiceName, description: string, variables: string): Command {
  return configured(name, `${description}; run any number of these`)
    .addHelpText('after', examples(`${DATABASE} laneway ${name}`, `${DATABASE} ${variables} laneway ${name}`))
    .action(async () => void (await startService(name)));
}
