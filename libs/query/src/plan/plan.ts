import type { Navigation, Property, ValueType } from '#model';
import type { QueryOptions } from '#odata';
import type { Row, Rows } from '../rows/rows.js';
import type { Input } from '../sql/parameters.js';

/** A request, bound to the model and to the caller's rights. */
export type Plan = {
  /** What must hold for the path to exist. Where it does not, the answer is 404. */
  readonly requires?: string;
} & (
  | { readonly kind: 'collection'; readonly collection: Collection }
  | { readonly kind: 'count'; readonly rows: Rows }
  | {
      readonly kind: 'entity';
      readonly rows: Rows;
      readonly projection: Projection;
      /** Where the path ends in a to-one navigation: what must hold for it to lead nowhere, which is a 204. */
      readonly isEmpty?: string;
    }
  | { readonly kind: 'property' | 'raw'; readonly rows: Rows; readonly property: Property }
);

export interface Collection {
  readonly rows: Rows;
  readonly projection: Projection;
  readonly top?: number;
  readonly skip?: Input<string>;
  readonly isCounted: boolean;
}

/** What is shown of each row. */
export interface Projection {
  readonly row: Row;
  /** Only the entity's id. */
  readonly isReference: boolean;
  readonly outputs: readonly Output[];
  /** The navigations that full metadata gives links for. */
  readonly links: readonly Navigation[];
  readonly expansions: readonly Expansion[];
  /** The items of `$select`, as the context URL lists them. Empty for all of an entity. */
  readonly selected: readonly string[];
}

export interface Output {
  /** A name, or a path such as `Customer/Country` after `groupby`. */
  readonly path: string;
  readonly sql: string;
  readonly type: ValueType;
  /** Named by the caller, and so not described by `$metadata`. */
  readonly isDynamic: boolean;
  readonly presence?: string;
}

/** A navigation in `$expand`, or an array in `$select` that has options of its own. */
export type Expansion = { readonly name: string } & (
  | { readonly kind: 'one'; readonly rows: Rows; readonly projection: Projection }
  | { readonly kind: 'count'; readonly rows: Rows }
  | { readonly kind: 'many'; readonly collection: Collection; readonly continuation?: Continuation }
);

/** What a link to the rest of a nested collection must carry. */
export interface Continuation {
  readonly options: QueryOptions;
  /** The aliases of the levels around it. */
  readonly outer: readonly QueryOptions[];
  /** How many more levels `$levels` adds below it. */
  readonly levelsBelow: number;
}
