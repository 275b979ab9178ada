import type { Caller } from '#config';
import type { ResolvedPath } from '../paths/resolve-path.js';
import type { Cursor } from '../paging/cursor.js';

/** What differs between requests of one shape. Compiled SQL sees it only through parameters. */
export interface Inputs {
  readonly caller: Caller;
  /** The request's literals, by slot. */
  readonly values: readonly string[];
  readonly path?: ResolvedPath;
  readonly cursor?: Cursor;
  /** The absolute URL of the service root, with its final slash. */
  readonly root?: string;
}

export type Input<Value = string | null> = (inputs: Inputs) => Value;

export interface Statement {
  readonly text: string;
  readonly parameters: readonly Input[];
}

// No name and no SQL text can hold a NUL.
const PLACEHOLDER = /\0(\d+)\0/g;

/** The one way for a value to get into SQL. */
export class Parameters {
  private readonly inputs: Input[] = [];

  add(input: Input, sqlType: string): string {
    return `\0${this.inputs.push(input) - 1}\0::${sqlType}`;
  }

  /** Numbers the placeholders that the finished SQL still has: Postgres refuses a parameter that is not used. */
  finish(sql: string, first = 1): Statement {
    const numbers = new Map<number, number>();
    const text = sql.replace(PLACEHOLDER, (_placeholder, index: string) => {
      const number = numbers.get(Number(index)) ?? first + numbers.size;
      numbers.set(Number(index), number);
      return `$${number}`;
    });
    return { text, parameters: [...numbers.keys()].flatMap((index) => this.inputs[index] ?? []) };
  }
}
