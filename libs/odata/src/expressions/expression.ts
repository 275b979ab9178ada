import type { QueryOptions } from '../options/options.js';
import type { Aggregation } from '../options/transformation.js';
import type { Slot } from '../text/parse-context.js';
import type { Place } from '../text/place.js';

export type LiteralType =
  | 'Edm.Binary'
  | 'Edm.Date'
  | 'Edm.DateTimeOffset'
  | 'Edm.Decimal'
  | 'Edm.Double'
  | 'Edm.Duration'
  | 'Edm.Guid'
  | 'Edm.Int32'
  | 'Edm.Int64'
  | 'Edm.String'
  | 'Edm.TimeOfDay';

export type ComparisonOperator = 'eq' | 'ne' | 'gt' | 'ge' | 'lt' | 'le';
export type ArithmeticOperator = 'add' | 'sub' | 'mul' | 'div' | 'divby' | 'mod';
export type BinaryOperator = ComparisonOperator | ArithmeticOperator | 'and' | 'or' | 'in' | 'has';

export type Expression = { readonly at: Place } & (
  | { readonly kind: 'null' }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | {
      readonly kind: 'literal';
      readonly type: LiteralType;
      readonly slot: Slot;
      /** A time that lies between two microseconds. */
      readonly isSubMicrosecond: boolean;
    }
  | { readonly kind: 'enum'; readonly typeName: string; readonly slot: Slot }
  | { readonly kind: 'geo' }
  | { readonly kind: 'array'; readonly items: readonly Expression[] }
  | { readonly kind: 'object'; readonly members: readonly ObjectMember[] }
  | { readonly kind: 'not' | 'negate'; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Expression[] }
  | { readonly kind: 'case'; readonly branches: readonly CaseBranch[] }
  | { readonly kind: 'cast' | 'isof'; readonly operand?: Expression; readonly typeName: string }
  | { readonly kind: 'path'; readonly steps: readonly Step[] }
);

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };

export interface ObjectMember {
  readonly name: Slot;
  readonly value: Expression;
}

export interface CaseBranch {
  readonly condition: Expression;
  readonly value: Expression;
}

/** A value in a key predicate, or a parameter of a function. */
export interface Argument {
  readonly name?: string;
  readonly value: Expression;
}

export type Step = { readonly at: Place } & (
  | /** A property, a variable, `$it`, `$this`, `$root`, an `@alias`, or a qualified type or function. */
    { readonly kind: 'name'; readonly name: string }
  | /** Linq to Querystring's `[Name]`. */ { readonly kind: 'key'; readonly name: string }
  | /** Its `sum()`, `average()`, `min()` and `max()`. */ { readonly kind: 'total'; readonly method: string }
  | { readonly kind: 'arguments'; readonly list: readonly Argument[] }
  | { readonly kind: 'count'; readonly options: QueryOptions }
  | { readonly kind: 'filter'; readonly condition: Expression }
  | { readonly kind: 'any' | 'all'; readonly lambda?: Lambda }
  | { readonly kind: 'aggregate'; readonly aggregation: Aggregation }
);

export interface Lambda {
  readonly variable: string;
  readonly condition: Expression;
}
