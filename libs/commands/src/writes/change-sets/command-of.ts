import type { Json } from '#json';
import type { Dialect } from '#odata';
import { CHANGE_SET, isHandled, typeNameOf } from '../built-in.js';
import type { Addresses } from './addresses.js';
import type { Change } from './change.js';
import type { Operation } from './operation.js';
import { payloadOf, restatedProperties, rowWriteOf } from './plain-write.js';

export interface PlannedChange {
  readonly change: Change;
  readonly operation: Operation;
}

export interface CommandBody {
  readonly type: string;
  readonly payload: Json;
}

/** The command that makes these changes: the plain one where there is one, which can share a transaction. */
export function commandOf(addresses: Addresses, planned: readonly PlannedChange[]): CommandBody {
  const [only] = planned;
  const plain = only && planned.length === 1 ? plainCommandOf(addresses, only.operation) : undefined;
  return plain ?? changeSetOf(addresses.dialect, planned);
}

function plainCommandOf({ definitions }: Addresses, operation: Operation): CommandBody | undefined {
  if (operation.kind === 'handler') return { type: operation.name, payload: operation.payload };
  const write = operation.kind === 'save' ? rowWriteOf(operation) : undefined;
  if (!write || isHandled(definitions, write)) return undefined;
  const { member, key, verb } = write;
  if (verb !== 'create' && restatedProperties(member).length > 0) return undefined;
  return {
    type: typeNameOf(write),
    payload: payloadOf(member, key, verb === 'delete' ? undefined : member.values),
  };
}

function changeSetOf(dialect: Dialect, planned: readonly PlannedChange[]): CommandBody {
  const changes = planned.map(({ change }) =>
    Object.fromEntries(Object.entries(change).filter(([, value]) => value !== undefined)),
  );
  return { type: CHANGE_SET, payload: { dialect, changes } };
}
