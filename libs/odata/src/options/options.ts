import type { Expression } from '../expressions/expression.js';
import type { Slot } from '../text/parse-context.js';
import type { Place } from '../text/place.js';
import type { Transformation } from './transformation.js';

/** The value of each system query option, by its name without the `$`. */
export interface OptionValues {
  readonly apply: readonly Transformation[];
  readonly compute: readonly ComputeItem[];
  readonly count: boolean;
  readonly deltatoken: Slot;
  readonly expand: readonly ExpandItem[];
  readonly filter: Expression;
  readonly format: Slot;
  readonly id: Slot;
  readonly index: number;
  readonly levels: number | 'max';
  readonly orderby: readonly OrderItem[];
  readonly schemaversion: Slot;
  readonly search: Search;
  readonly select: readonly SelectItem[];
  readonly skip: Slot;
  readonly skiptoken: Slot;
  readonly top: number;
}

export type OptionName = keyof OptionValues;

/** One system query option or parameter alias. */
export interface Option {
  readonly name: OptionName | `@${string}`;
  readonly value: OptionValues[OptionName];
  /** Its decoded text, from which next links are made. */
  readonly source: Slot;
  readonly at: Place;
}

export interface QueryOptions extends Partial<OptionValues> {
  /** By name, with the `@`. */
  readonly aliases: ReadonlyMap<string, Expression>;
  readonly written: readonly Option[];
}

export interface ComputeItem {
  readonly expression: Expression;
  readonly alias: string;
}

export interface OrderItem {
  readonly expression: Expression;
  readonly descending: boolean;
}

export interface SelectItem {
  /** The last name may be `*`. */
  readonly path: readonly string[];
  readonly options: QueryOptions;
  readonly at: Place;
}

export interface ExpandItem extends SelectItem {
  readonly form: 'entities' | 'ref' | 'count';
}

export type Search =
  | { readonly kind: 'term'; readonly slot: Slot }
  | { readonly kind: 'not'; readonly operand: Search }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Search[] };
