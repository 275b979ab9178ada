import type { Handler } from '#config';
import { didYouMean, LanewayError } from '#errors';
import type { Definitions } from '../command.js';
import { type BuiltIn, builtInOf, type ChangeSetType } from '../writes/built-in.js';

export type CommandType =
  | { readonly kind: 'handler'; readonly handler: Handler }
  | ({ readonly kind: 'builtIn' } & (BuiltIn | ChangeSetType));

/** What a type's name stands for. A handler named like a built-in takes its place. */
export function findType({ config, model }: Definitions, name: string): CommandType | undefined {
  const handler = Object.hasOwn(config.commands, name) ? config.commands[name] : undefined;
  if (handler) return { kind: 'handler', handler };
  const builtIn = builtInOf({ config, model }, name);
  return builtIn && { kind: 'builtIn', ...builtIn };
}

export function unknownType(name: string, known: Iterable<string> = []): LanewayError {
  const message = `There is no command type '${name.slice(0, 200)}'.${didYouMean(name, known)}`;
  return new LanewayError('UnknownCommandType', message, { target: 'type' });
}
