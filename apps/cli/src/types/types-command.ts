import { Command } from 'commander';
import { examples } from '../examples.js';
import { withGatewayOptions } from '../gateway-client.js';
import type { TypesOptions } from './run-types.js';

export function typesCommand(): Command {
  return withGatewayOptions(new Command('types'))
    .description('write the TypeScript types of the sets and of your commands, for laneway/client')
    .option('--out <file>', 'where to write them (default: standard output)')
    .option('--check', 'write nothing, and fail if the file at --out is out of date')
    .addHelpText(
      'after',
      examples('laneway types --out src/schema.ts', 'laneway types --out src/schema.ts --check'),
    )
    .action(async (options: TypesOptions) => (await import('./run-types.js')).runTypes(options));
}
