import { errorAt, type Expression, type Place, type Slot } from '#odata';
import type { Row, Rows } from '../rows/rows.js';
import type { Input } from '../sql/parameters.js';
import type { Binding } from './binding.js';

/** What the names in an expression refer to. */
export interface Scope {
  readonly binding: Binding;
  /** Where a path with no prefix starts: `$this`. */
  readonly row: Row;
  /** `$it`, where it is another row than `$this`, as inside `$expand`. */
  readonly it?: Row;
  /** Called when that `$it` is used. */
  readonly onOuterReference?: () => void;
  /** `$these`: the collection that `row` is one of. */
  readonly these?: Rows;
  readonly variables: ReadonlyMap<string, Row>;
  readonly aliases: ReadonlyMap<string, Expression>;
  /** How many expressions this one is inside of. */
  readonly depth: number;
  readonly lambdaDepth: number;
  /** How many aliases are being written out, one inside the other. */
  readonly aliasDepth: number;
  /** In a row rule, its literals. A rule sees everything, hidden or not, and `@caller`. */
  readonly ruleValues?: readonly string[];
}

/** Within one pair of brackets, operators of this many precedences can stand inside each other. */
const PRECEDENCES = 8;

export function topScope(binding: Binding, aliases: Scope['aliases'] = new Map()): Scope {
  return {
    binding,
    row: { fields: new Map() },
    variables: new Map(),
    aliases,
    depth: 0,
    lambdaDepth: 0,
    aliasDepth: 0,
  };
}

/** The scope of an expression about each of these rows. */
export function scopeOf(scope: Scope, rows: Rows): Scope {
  return { ...scope, row: rows.row, these: rows };
}

/** The scope one expression further in. Aliases can nest deeper than their text does, so the limit is kept again. */
export function descend(scope: Scope, at: Place): Scope {
  const { nesting } = scope.binding.limits;
  if (scope.depth >= nesting * PRECEDENCES && !scope.ruleValues) {
    throw errorAt(
      at,
      'LimitExceeded',
      `Written out, the query is nested deeper than ${nesting} levels (limits.nesting).`,
    );
  }
  return { ...scope, depth: scope.depth + 1 };
}

export function slotInput({ ruleValues }: Scope, slot: Slot): Input<string> {
  return (inputs) => (ruleValues ?? inputs.values)[slot] ?? '';
}
