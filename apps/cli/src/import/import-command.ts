import { Command, InvalidArgumentError, Option } from 'commander';
import { examples } from '../examples.js';
import { type GatewayOptions, withGatewayOptions } from '../gateway-client.js';
import { FORMATS, type ImportOptions } from './import-options.js';

export function importCommand(): Command {
  const repeated = (value: string, earlier: string[]): string[] => [...earlier, value];
  return withGatewayOptions(new Command('import'))
    .description('load a CSV, TSV, JSON, JSON Lines or xlsx file into a set, through the queue')
    .argument('<set>')
    .argument('<file>')
    .option('--dry-run', 'check the file, and write nothing')
    .option('--skip-invalid', 'load the rows that pass the check, though others do not')
    .option('--upsert', 'update the rows whose key exists, and create the others')
    .option('--run <name>', 'load a file afresh that has been loaded before')
    .addOption(new Option('--date-order <order>', 'how to read 03/04/2025').choices(['dmy', 'mdy']))
    .addOption(new Option('--decimal <mark>', 'how to read 1,234').choices(['point', 'comma']))
    .option('--time-zone <zone>', 'the zone of times that name none, such as UTC or Europe/Berlin')
    .option('--null <text>', 'a cell that means null, such as NULL or n/a; may be repeated', repeated, [])
    .option('--ignore-column <name>', 'a column to leave out; may be repeated', repeated, [])
    .option('--encoding <name>', 'such as windows-1251 (default: detected)')
    .addOption(new Option('--format <format>', '(default: detected)').choices(FORMATS))
    .option('--delimiter <character>', '(default: detected)')
    .option('--sheet <name>', 'of a workbook (default: the one that fits the set)')
    .option('--batch-size <rows>', 'rows in one request', wholeNumber, 1000)
    .addHelpText(
      'after',
      examples('laneway import Albums albums.csv', 'laneway import Albums prices.xlsx --upsert --dry-run'),
    )
    .action(async (set: string, file: string, options: ImportOptions & GatewayOptions) =>
      (await import('./run-import.js')).runImport(set, file, options),
    );
}

function wholeNumber(text: string): number {
  if (!/^[1-9]\d{0,5}$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}
