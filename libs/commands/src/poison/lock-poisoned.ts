import type { Queryable } from '#database';
import { LanewayError } from '#errors';
import { isUuid } from '../journal/digest.js';

interface Poisoned {
  readonly type: string;
  readonly state: string;
}

export function commandNotFound(id: string): LanewayError {
  return new LanewayError('CommandNotFound', `There is no command '${id.slice(0, 100)}'.`);
}

/** Locks a command that must be poisoned, so that only one operator's action takes effect. */
export async function lockPoisoned(transaction: Queryable, id: string): Promise<Poisoned> {
  if (!isUuid(id)) throw commandNotFound(id);
  const [command] = await transaction.query<Poisoned>(
    `select type, state from laneway.commands where id = $1 for update`,
    [id],
  );
  if (!command) throw commandNotFound(id);
  if (command.state === 'poisoned') return command;
  throw new LanewayError('NotPoisoned', `The command '${id}' is ${command.state}, not poisoned.`);
}
