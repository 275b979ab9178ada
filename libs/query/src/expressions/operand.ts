import type { ValueType } from '#model';
import type { Place } from '#odata';
import type { Binding } from '../binding/binding.js';
import type { Source } from '../sql/clauses.js';
import type { Input } from '../sql/parameters.js';
import { BOOLEAN, TEXT } from '../types/primitives.js';

/** A bound expression. Its SQL has just the OData value, null included, and needs no brackets around it. */
export interface Operand {
  readonly sql: string;
  readonly type: ValueType;
  readonly nullable: boolean;
  /** The same for every row. */
  readonly isFixed?: boolean;
  /** `null` is the literal. `unknown` is a claim that the caller lacks: no comparison with it is true or false. */
  readonly absence?: 'null' | 'unknown';
  /** Set where the value is a parameter, which can be sent as another type in place of a cast. */
  readonly constant?: Constant;
  /** Set for a list that is written out. */
  readonly items?: readonly Operand[];
  /** Set for a claim, whose use decides whether it is one value or a list. */
  readonly claimList?: (element: ValueType) => Operand;
  /** Set for a column of a related row, so that a comparison can become a join. */
  readonly related?: { readonly source: Source; readonly column: Operand };
  /** Set for a bare column of a table. */
  readonly isColumn?: boolean;
  /** Set where that column leads an index. */
  readonly isIndexed?: boolean;
}

export interface Constant {
  /** As a URL spells it, without quotes. */
  readonly text: Input<string>;
  /** Where a literal was written. A key or a claim has no place, and takes the type of what it meets. */
  readonly at?: Place;
  readonly isSubMicrosecond?: boolean;
}

export const NULL: Operand = {
  sql: 'null::text',
  type: TEXT,
  nullable: true,
  isFixed: true,
  absence: 'null',
};
export const UNKNOWN: Operand = { ...NULL, absence: 'unknown' };

export function truth(value: boolean): Operand {
  // With no cast, SQL would refuse it in `order by`.
  return { sql: `${value}::bool`, type: BOOLEAN, nullable: false, isFixed: true };
}

/** A result that is null when an operand is. */
export function derived(type: ValueType, sql: string, operands: readonly Operand[]): Operand {
  return {
    sql,
    type,
    nullable: operands.some((operand) => operand.nullable),
    isFixed: operands.every((operand) => operand.isFixed),
  };
}

/** A result that is true or false, never null. */
export function predicate(sql: string): Operand {
  return { sql, type: BOOLEAN, nullable: false };
}

const CHEAP_LENGTH = 100;

export function isCheap(operand: Operand): boolean {
  return operand.sql.length <= CHEAP_LENGTH;
}

/** SQL that may use its operands many times. Long ones are evaluated once, so nesting never doubles the text. */
export function reusing<const Operands extends readonly Operand[]>(
  binding: Binding,
  operands: Operands,
  build: (...sql: { [Index in keyof Operands]: string }) => string,
): string {
  const apply = build as (...sql: string[]) => string;
  if (operands.every(isCheap)) return `(${apply(...operands.map(({ sql }) => sql))})`;
  const alias = binding.tableAlias();
  const columns = operands.map(({ sql }, index) => `${sql} as v${index}`);
  const body = apply(...operands.map((_operand, index) => `${alias}.v${index}`));
  return `(select ${body} from (select ${columns.join(', ')} offset 0) ${alias})`;
}
