import { applyWrites, type CommandType, inputOf, planWrite } from '#commands';
import { LanewayError } from '#errors';
import type { Json } from '#json';
import { explainViolation } from '#model';
import { type Call, callHandler, Refusal } from './call-handler.js';

/** Has a command take effect in its transaction, and gives its result as JSON text. */
export async function perform(type: CommandType, payload: Json, call: Call): Promise<string> {
  if (type.kind === 'handler') {
    const input = await refusing(() => inputOf(type.handler, payload));
    return callHandler(type.handler, input, call);
  }
  const { definitions, caller, transaction } = call;
  try {
    return await refusing(async () => {
      const [result] = await applyWrites(transaction.whileOpen, [
        planWrite(definitions, type, payload, caller),
      ]);
      // Now, and not at the commit, so that a deferred constraint is a refusal like any other.
      await transaction.whileOpen.query('set constraints all immediate');
      return result ?? 'null';
    });
  } catch (error) {
    const violation = explainViolation(error, type.set, definitions.model);
    throw violation ? new Refusal(violation.toRecord()) : error;
  }
}

/** What would have been a 4xx at the gateway is a refusal here: no retry could mend it. */
export async function refusing<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof LanewayError && error.status < 500 ? new Refusal(error.toRecord()) : error;
  }
}
