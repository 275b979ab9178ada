import { Inject, Injectable } from '@nestjs/common';
import {
  addressOf,
  type CommandBody,
  type CommandView,
  isOutcome,
  Journal,
  outcomeUnknown,
  withdraw,
} from '#commands';
import type { Caller, Config } from '#config';
import { isOutage, LanewayError } from '#errors';
import { CONFIG } from '#service';
import { commandHeadersOf } from '../commands/command-headers.js';
import { CommandService } from '../commands/command-service.js';
import { preferencesOf } from '../commands/preferences.js';
import type { Headers, Origin } from './exchange.js';

export function mayStillApply({ state }: CommandView): boolean {
  return !isOutcome(state) || state === 'poisoned';
}

/** Submits the command of an entity route, and waits for it as such a route does. */
@Injectable()
export class WriteOutcomes {
  constructor(
    private readonly commands: CommandService,
    private readonly journal: Journal,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  /** Gives a command that may still apply only where the answer may be a 202. */
  async of(
    { caller, trace, dialect, connection }: Origin,
    { type, payload }: CommandBody,
    headers: Headers,
  ): Promise<CommandView> {
    const { limits } = this.config;
    const { respondAsync, wait = respondAsync ? 0 : limits.defaultWait } = preferencesOf({ headers }, limits);
    const submitted = await this.commands.submit(caller, { type, payload }, commandHeadersOf({ headers }), {
      wait,
      connection,
      trace,
    });
    const [command] = submitted as [CommandView];
    const mayDefer = dialect === 'api' || respondAsync || connection.destroyed;
    return mayStillApply(command) && !mayDefer ? this.withdraw(caller, command) : command;
  }

  /** OData forbids a 202 that was not asked for, and an error must never hide a write that may still happen. */
  private async withdraw(caller: Caller, { id, state, error }: CommandView): Promise<CommandView> {
    const why = state === 'poisoned' ? 'kept failing' : 'was not applied in time';
    const details = error.text === 'null' ? [] : [JSON.parse(error.text) as LanewayError];
    const reason = new LanewayError(
      'WaitExpired',
      `The write ${why}, and has been cancelled: nothing was changed.`,
      {
        target: addressOf(id),
        details: details.map(({ code, message }) => ({ code, message })),
      },
    );
    try {
      await withdraw(this.journal, id, reason);
      return await this.commands.read(caller, id);
    } catch (failure) {
      throw isOutage(failure) ? outcomeUnknown(id, failure) : failure;
    }
  }
}
