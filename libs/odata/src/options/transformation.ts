import type { Expression } from '../expressions/expression.js';
import type { Place } from '../text/place.js';
import type { ComputeItem, OrderItem, Search } from './options.js';

/** One step of `$apply`. */
export type Transformation = { readonly at: Place } & (
  | { readonly kind: 'identity' }
  | { readonly kind: 'filter'; readonly condition: Expression }
  | { readonly kind: 'search'; readonly search: Search }
  | { readonly kind: 'compute'; readonly items: readonly ComputeItem[] }
  | { readonly kind: 'orderby'; readonly items: readonly OrderItem[] }
  | { readonly kind: 'top' | 'skip'; readonly count: number }
  | { readonly kind: 'aggregate'; readonly items: readonly AggregateItem[] }
  | {
      readonly kind: 'groupby';
      readonly paths: readonly Expression[];
      readonly each: readonly Transformation[];
    }
  | { readonly kind: 'concat'; readonly sequences: readonly (readonly Transformation[])[] }
  | {
      /** `topcount`, `bottomsum` and their kin. */
      readonly kind: 'rank';
      readonly end: 'top' | 'bottom';
      readonly measure: 'count' | 'sum' | 'percent';
      readonly amount: Expression;
      readonly by: Expression;
    }
  | { readonly kind: 'unsupported'; readonly name: string }
);

export interface Aggregation {
  /** What is aggregated. For `$count` it is the path before that, if there is one. */
  readonly operand?: Expression;
  /** `sum`, `min`, `max`, `average`, `countdistinct`, `count`, or the qualified name of a custom method. */
  readonly method: string;
  /** Whether `from` aggregates the result further. */
  readonly isStepwise: boolean;
  readonly at: Place;
}

export interface AggregateItem extends Aggregation {
  readonly alias: string;
}
