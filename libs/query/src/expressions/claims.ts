import type { ValueType } from '#model';
import { claimTexts } from '../access/claims.js';
import type { Binding } from '../binding/binding.js';
import { collectionOf, TEXT } from '../types/primitives.js';
import { databaseTextOrNull, parameter } from './constants.js';
import { type Operand, UNKNOWN } from './operand.js';

/** `@caller.<name>` in a row rule. */
export function bindClaim(binding: Binding, name: string): Operand {
  const kind = binding.rights.claimKind(name);
  const claimList = (element: ValueType): Operand => {
    if (kind === 'missing') return UNKNOWN;
    const type = collectionOf(element);
    const sql = binding.parameters.add(({ caller }) => {
      const texts = claimTexts(caller, name).flatMap((text) => databaseTextOrNull(text, element) ?? []);
      return `{${texts.map((text) => `"${text.replace(/["\\]/g, '\\$&')}"`).join(',')}}`;
    }, type.sqlName);
    return { sql, type, nullable: false, isFixed: true };
  };
  if (kind !== 'value') return { ...UNKNOWN, claimList };
  return {
    ...parameter(binding, { text: ({ caller }) => claimTexts(caller, name)[0] ?? '' }, TEXT),
    claimList,
  };
}
