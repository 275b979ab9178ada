import type { ExpressionOf } from '#odata';
import { unsupported } from '../binding/binding.js';
import type { Scope } from '../binding/scope.js';
import { exists } from '../sql/clauses.js';
import { bindTarget } from './bind-expression.js';
import { requireValue, rowTarget } from './bind-path.js';
import { cast, isOfType, namedType } from './casts.js';
import { type Operand, predicate, truth, UNKNOWN } from './operand.js';

/** `cast` and `isof`. No entity type derives from another, so an entity is of its own type and of no other. */
export function bindTypeTest(
  scope: Scope,
  { kind, operand, typeName, at }: ExpressionOf<'cast' | 'isof'>,
): Operand {
  const { binding } = scope;
  const { namespace, sets } = binding.model;
  const target = operand ? bindTarget(scope, operand) : rowTarget(scope.row);
  if (target.kind === 'row') {
    if (kind === 'cast') throw unsupported(at, 'casting an entity');
    const name = typeName.replace(`${namespace}.`, '');
    const named = [...sets.values()].find((set) => set.typeName === name && binding.rights.allows(set));
    // Any other name must still be that of a type.
    if (!named) namedType(binding, typeName, at);
    if (!named || named !== target.row.entity?.set) return truth(false);
    return target.row.source ? predicate(exists(target.row.source)) : truth(true);
  }
  const value = requireValue(target, at);
  const type = namedType(binding, typeName, at);
  if (value.absence === 'unknown') return UNKNOWN;
  return (kind === 'cast' ? cast : isOfType)(binding, value, type, at);
}
