import { errorAt, type OptionName, type QueryOptions } from '#odata';
import { transform } from '../apply/transform.js';
import { unsupported } from '../binding/binding.js';
import { slotInput } from '../binding/scope.js';
import { narrowRows } from '../rows/filter.js';
import { orderRows } from '../rows/order.js';
import type { Rows } from '../rows/rows.js';
import { bindProjection, type Level } from './bind-projection.js';
import type { Collection } from './plan.js';

export const ENTITY_OPTIONS: readonly OptionName[] = ['select', 'expand', 'compute', 'levels'];
export const COLLECTION_OPTIONS: readonly OptionName[] = [
  ...ENTITY_OPTIONS,
  ...(['apply', 'filter', 'search', 'orderby', 'skip', 'top', 'count'] as const),
];

/** The options, in the order in which OData applies them. */
export function bindCollection(level: Level, input: Rows, options: QueryOptions): Collection {
  const { scope } = level;
  const applied = options.apply ? transform(scope, input, options.apply) : input;
  const narrowed = narrowRows(scope, applied, options);
  const rows = options.orderby ? orderRows(scope, narrowed, options.orderby) : narrowed;
  return {
    rows,
    projection: bindProjection(level, rows.row, options),
    top: options.top,
    skip: options.skip === undefined ? undefined : slotInput(scope, options.skip),
    isCounted: options.count ?? false,
  };
}

/** An option that could have no effect is refused, never ignored. */
export function allowOnly({ written }: QueryOptions, allowed: readonly OptionName[], resource: string): void {
  for (const { name, at } of written) {
    if (name === 'deltatoken') throw unsupported(at, 'change tracking');
    const isGeneral = name.startsWith('@') || name === 'format' || name === 'schemaversion';
    if (!isGeneral && !allowed.includes(name as OptionName)) {
      throw errorAt(at, 'InvalidQueryOption', `$${name} does not apply to ${resource}.`);
    }
  }
}
