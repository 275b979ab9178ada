import { type Caller, type Handler, isAdmin } from '#config';
import { denied, mayAccess } from '#query';
import type { Definitions } from '../command.js';
import { builtInNames, CHANGE_SET } from '../writes/built-in.js';
import { actionOf, mayNot } from '../writes/guard.js';
import { type CommandType, findType, unknownType } from './command-type.js';

/** The type of that name, if this caller may send it. Rules on rows are for the worker, which has the rows. */
export function permittedType(definitions: Definitions, name: string, caller: Caller): CommandType {
  const type = findType(definitions, name);
  if (!type) throw unknownType(name, typesKnownTo(definitions, caller));
  if (type.kind === 'handler') {
    if (!maySend(type.handler, caller)) throw denied(caller, `You may not send ${name}.`);
  } else if (
    type.verb !== CHANGE_SET &&
    !mayAccess(definitions.config, type.set, actionOf(type.verb), caller)
  ) {
    throw mayNot(caller, actionOf(type.verb), type.set);
  }
  return type;
}

export function maySend({ roles }: Handler, caller: Caller): boolean {
  return isAdmin(caller) || roles.some((role) => caller.roles.includes(role));
}

function* typesKnownTo({ config, model }: Definitions, caller: Caller): Iterable<string> {
  for (const [name, handler] of Object.entries(config.commands)) if (maySend(handler, caller)) yield name;
  for (const set of model.sets.values()) if (mayAccess(config, set, 'read', caller)) yield* builtInNames(set);
}
