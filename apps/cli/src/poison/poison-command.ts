import { Command, InvalidArgumentError } from 'commander';
import { stringifyJson } from '#json';
import { examples } from '../examples.js';
import { GatewayClient, type GatewayOptions, withGatewayOptions } from '../gateway-client.js';
import * as actions from './poison-actions.js';

type Options = GatewayOptions &
  actions.ListOptions &
  actions.ReplayOptions & { json?: boolean; owner?: string };
type Action = (gateway: GatewayClient, given: string[], options: Options) => Promise<actions.Report>;

export function poisonCommand(): Command {
  const poison = new Command('poison').description('see what is poisoned, and replay or discard it');
  const add = (usage: string, description: string, example: string, action: Action): Command =>
    withGatewayOptions(poison.command(usage))
      .description(description)
      .option('--json', 'print JSON, for scripts')
      .addHelpText('after', examples(`laneway poison ${example}`))
      .action(async function (this: Command) {
        const options = this.opts<Options>();
        const { json, text } = await action(new GatewayClient(options), this.args, options);
        process.stdout.write(`${options.json ? stringifyJson(json) : text}\n`);
      });

  add('list', 'list poisoned commands, oldest first', 'list --type PlaceOrder', (gateway, _, options) =>
    actions.list(gateway, options),
  )
    .option('--type <type>', 'only of this type')
    .option('--lane <lane>', 'only in this lane')
    .option('--cause <cause>', 'only with this cause')
    .option('--limit <count>', 'at most this many', positiveNumber);

  add('causes', 'group poisoned commands by cause', 'causes', actions.causes);

  add('show <id>', 'show a command, with every attempt', 'show $ID', (gateway, [id = '']) =>
    actions.show(gateway, id),
  );

  add(
    'replay [ids...]',
    'give commands a fresh set of attempts',
    'replay $ID --payload @fixed.json',
    actions.replay,
  )
    .option('--payload <json>', 'a new payload for one command: JSON, @file, or - for standard input')
    .option('--cause <cause>', 'every command with this cause, as `causes` prints it')
    .option('--limit <count>', 'at most this many, oldest first', positiveNumber)
    .option('--per-second <rate>', 'start this many each second', positiveNumber);

  add('discard <id>', 'drop a command for good; its lane goes on', 'discard $ID', (gateway, [id = '']) =>
    actions.discard(gateway, id),
  );

  add('lanes', 'list the lanes that are blocked, paused, halted or busy', 'lanes', actions.lanes);

  for (const action of ['pause', 'resume'] as const) {
    add(
      `${action} [lane]`,
      `${action} one lane, or everything`,
      `${action} Orders/7`,
      (gateway, [lane], { owner }) => actions.pauseOrResume(gateway, action, lane, owner),
    ).option('--owner <sub>', "only this caller's own lane of that name");
  }
  return poison.addHelpText('after', examples('laneway poison list', 'laneway poison replay $ID'));
}

function positiveNumber(text: string): number {
  if (!(Number(text) > 0) || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError('It must be a number above 0.');
  return Number(text);
}
