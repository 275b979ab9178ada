import { v5 as derivedUuid } from 'uuid';
import {
  applyChangeSet,
  applyRowWrite,
  CHANGE_SET,
  checkDeferredConstraints,
  type CommandType,
  inputOf,
} from '#commands';
import { LanewayError } from '#errors';
import type { Json } from '#json';
import { type Call, callHandler, Refusal } from './call-handler.js';

/** Has a command take effect in its transaction, and gives its result as JSON text. */
export async function perform(type: CommandType, payload: Json, call: Call): Promise<string> {
  if (type.kind === 'handler') {
    const input = await refusing(() => inputOf(type.handler, payload));
    return callHandler(type.handler, input, call);
  }
  const { definitions, caller, transaction } = call;
  const context = { transaction: transaction.whileOpen, definitions, caller };
  return refusing(async () => {
    if (type.verb === CHANGE_SET) {
      return applyChangeSet(context, payload, (action, index) =>
        performPart(action.type, action.payload, call, index),
      );
    }
    const result = await applyRowWrite(context, type, payload);
    await checkDeferredConstraints(context, type.set);
    return result;
  });
}

/** Each handler in a change set gets an id of its own, which it may use as an idempotency key. */
async function performPart(type: CommandType, payload: Json, call: Call, index: number): Promise<string> {
  const command = { ...call.command, id: derivedUuid(String(index), call.command.id) };
  try {
    return await perform(type, payload, { ...call, command });
  } catch (error) {
    throw error instanceof Refusal ? LanewayError.fromRecord(error.record) : error;
  }
}

/** What would have been a 4xx or a 501 at the gateway is a refusal here: no retry could mend it. */
export async function refusing<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    const isFinal = error instanceof LanewayError && (error.status < 500 || error.code === 'NotImplemented');
    throw isFinal ? new Refusal(error.toRecord()) : error;
  }
}
