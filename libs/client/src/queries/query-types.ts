import type {
  IsUntyped,
  Navigations,
  NavigationShape,
  Properties,
  SchemaShape,
  Tagged,
  Untyped,
} from '../schema.js';
import type { Condition } from './condition.js';

/** Dates and instants are text in a row. Where any text will do, a `Date` does too. */
type Operand<Value> = string extends Value ? Value | Date : Value;

interface Comparable<Value> {
  eq(value: Operand<Value>): Condition;
  ne(value: Operand<Value>): Condition;
  gt(value: Operand<NonNullable<Value>>): Condition;
  ge(value: Operand<NonNullable<Value>>): Condition;
  lt(value: Operand<NonNullable<Value>>): Condition;
  le(value: Operand<NonNullable<Value>>): Condition;
  in(values: readonly Operand<Value>[]): Condition;
}

interface Searchable {
  contains(text: string): Condition;
  containsIgnoringCase(text: string): Condition;
  startsWith(text: string): Condition;
  endsWith(text: string): Condition;
}

interface Quantifiable<Element> {
  any(test?: (element: Element) => Condition): Condition;
  all(test: (element: Element) => Condition): Condition;
}

/** Only a JSON column may hold both text and a boolean. Any path may lead into one. */
type Field<Value> = string | boolean extends Value
  ? Untyped
  : [NonNullable<Value>] extends [readonly (infer Element)[]]
    ? Quantifiable<Field<Element>>
    : Comparable<Value> & (string extends Value ? Searchable : unknown);

type Related<
  Schema extends SchemaShape,
  Navigation extends NavigationShape,
> = Navigation['kind'] extends 'many'
  ? Quantifiable<Fields<Schema, Navigation['set']>>
  : Fields<Schema, Navigation['set']> & { eq(value: null): Condition; ne(value: null): Condition };

/** What a filter's function is given. */
export type Fields<Schema extends SchemaShape, Set extends string> =
  IsUntyped<Schema> extends true
    ? Untyped
    : { [Name in keyof Properties<Schema, Set>]: Field<Properties<Schema, Set>[Name]> } & {
        [Name in keyof Navigations<Schema, Set>]: Related<Schema, Navigations<Schema, Set>[Name]>;
      };

export type PropertyName<Schema extends SchemaShape, Set extends string> = keyof Properties<Schema, Set> &
  string;

export type NavigationName<Schema extends SchemaShape, Set extends string> = keyof Navigations<Schema, Set> &
  string;

export type Target<Schema extends SchemaShape, Set extends string, Name extends string> = Navigations<
  Schema,
  Set
>[Name]['set'];

/** A property, one of a to-one navigation, or the count of a to-many. */
export type SortPath<Schema extends SchemaShape, Set extends string> =
  | PropertyName<Schema, Set>
  | {
      [Name in NavigationName<Schema, Set>]: Navigations<Schema, Set>[Name]['kind'] extends 'many'
        ? `${Name}/$count`
        : `${Name}/${PropertyName<Schema, Target<Schema, Set, Name>>}`;
    }[NavigationName<Schema, Set>];

/** The member that expanding a navigation adds to a row. */
export type Expansion<Schema extends SchemaShape, Set extends string, Name extends string, Row> = Record<
  Name,
  { many: Row[]; one: Row; optional: Row | null }[Navigations<Schema, Set>[Name]['kind']]
>;

/** A row as a query gives it. With nothing selected, it has every property. */
export type RowOf<Schema extends SchemaShape, Set extends string, Selected = never, Expanded = unknown> =
  IsUntyped<Schema> extends true
    ? Record<string, Untyped>
    : Flat<
        Pick<
          Properties<Schema, Set>,
          keyof Properties<Schema, Set> & ([Selected] extends [never] ? string : Selected)
        > &
          Expanded &
          Tagged
      >;

type Flat<Members> = { [Name in keyof Members]: Members[Name] };
