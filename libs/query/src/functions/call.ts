import type { ValueType } from '#model';
import type { Place } from '#odata';
import { type Binding, mismatch } from '../binding/binding.js';
import { convert } from '../expressions/convert.js';
import { NULL, type Operand } from '../expressions/operand.js';
import { type Family, familyOf } from '../types/families.js';
import { DECIMAL, INT32, isInteger } from '../types/primitives.js';

/** The call of a canonical function. The parser has checked the number of operands. */
export interface Call {
  readonly binding: Binding;
  /** In lower case. */
  readonly name: string;
  readonly operands: readonly Operand[];
  readonly at: Place;
}

export type Functions = Readonly<Record<string, (call: Call) => Operand>>;

/** An operand as the type that the function works on. */
export function argument(call: Call, index: number, type: ValueType, alsoAccepted?: Family): Operand {
  const operand = call.operands[index] ?? NULL;
  const family = familyOf(operand.type);
  const isOpen = operand.absence ?? operand.claimList ?? family === 'json';
  const isText =
    operand.constant &&
    (family === 'guid' ? type.edm === 'Edm.String' : family === 'text' && type.edm === 'Edm.Duration');
  const fits = isInteger(type)
    ? isInteger(operand.type)
    : family === familyOf(type) || family === alsoAccepted;
  if (!operand.type.isCollection && (isOpen || isText || fits)) return convert(call.binding, operand, type);

  const wanted = type === INT32 ? 'a whole number' : type === DECIMAL ? 'a number' : type.edm;
  const reason = `Argument ${index + 1} of ${call.name} must be ${wanted}, not ${call.binding.nameOf(operand.type)}.`;
  throw mismatch(call.at, reason);
}
