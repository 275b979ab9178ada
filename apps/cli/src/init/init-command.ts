import { Command } from 'commander';
import { examples } from '../examples.js';
import type { InitOptions } from './write-starter.js';

export function initCommand(): Command {
  return new Command('init')
    .description('write a starter laneway.config.ts into this folder')
    .option('--bare', 'leave the sample table and command out (default: if DATABASE_URL is set)')
    .addHelpText('after', examples('laneway init && laneway dev', 'laneway init --bare'))
    .action(async (options: InitOptions) => (await import('./write-starter.js')).writeStarter(options));
}
