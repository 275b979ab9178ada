import { LOCAL_CALLER } from '#config';
import type { Json } from '#json';
import { type BuiltIn, CHANGE_SET, type ChangeSetType } from './built-in.js';
import { planChangeSet } from './change-sets/plan-change-set.js';
import { checkRowWrite } from './check-row-write.js';

/** Throws unless the payload of a built-in fits the model, whoever may have sent it. */
export function checkWrite(type: BuiltIn | ChangeSetType, payload: Json): void {
  if (type.verb === CHANGE_SET) planChangeSet(type.definitions, payload, LOCAL_CALLER);
  else checkRowWrite(type, payload);
}
