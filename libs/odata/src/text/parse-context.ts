import type { Dialect } from '../dialect.js';

export interface ParseLimits {
  readonly nesting: number;
  readonly expressionNodes: number;
}

/** The index of a value in `ParseContext.values`. */
export type Slot = number;

/**
 * What the parsers of one request share. Literal values are kept here and not in the syntax tree, so
 * whatever is compiled from a tree serves every request of the same shape.
 */
export class ParseContext {
  readonly values: string[] = [];
  /** The parsed text with each value replaced by its type. Equal shapes give equal trees, places aside. */
  shape = '';
  nodes = 0;

  constructor(
    readonly dialect: Dialect,
    readonly limits: ParseLimits,
  ) {}

  keep(value: string): Slot {
    return this.values.push(value) - 1;
  }
}
