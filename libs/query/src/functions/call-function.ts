import { mismatch } from '../binding/binding.js';
import { derived, type Operand } from '../expressions/operand.js';
import { DECIMAL, isInteger } from '../types/primitives.js';
import { argument, type Call, type Functions } from './call.js';
import { COLLECTION_FUNCTIONS } from './collection-functions.js';
import { DATE_FUNCTIONS } from './date-functions.js';
import { TEXT_FUNCTIONS } from './text-functions.js';

const INFALLIBLE = new Set(['contains', 'startswith', 'endswith', 'tolower', 'toupper', 'trim', 'now']);

const SCALAR_FUNCTIONS: Functions = {
  ...TEXT_FUNCTIONS,
  ...DATE_FUNCTIONS,
  round: toWhole,
  floor: toWhole,
  ceiling: toWhole,
};

export function callFunction(call: Call): Operand {
  const isOnCollection = call.operands[0]?.type.isCollection ?? false;
  const build = (isOnCollection ? COLLECTION_FUNCTIONS[call.name] : undefined) ?? SCALAR_FUNCTIONS[call.name];
  if (!build) throw mismatch(call.at, `${call.name} needs two collections.`);
  return build(call);
}

/** Whether no value can make the function fail. */
export function isInfallible(name: string): boolean {
  return INFALLIBLE.has(name);
}

/** Works on a numeric, because Postgres would round a double's halves to even. */
function toWhole(call: Call): Operand {
  const [operand] = call.operands;
  if (operand && isInteger(operand.type) && !operand.type.isCollection) return operand;
  const number = argument(call, 0, DECIMAL);
  return derived(DECIMAL, `${call.name}(${number.sql})`, [number]);
}
