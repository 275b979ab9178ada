import type { LanewayError } from '#errors';
import type { ParseContext, Slot } from './parse-context.js';
import { errorAt, excerpt, type Place } from './place.js';

export const NAME_CHARACTER = String.raw`[\p{L}\p{Nl}\p{Nd}\p{Mn}\p{Mc}\p{Pc}\p{Cf}]`;
export const NAME = String.raw`[\p{L}\p{Nl}_]${NAME_CHARACTER}*`;
export const QUALIFIED_NAME = String.raw`${NAME}(?:\.${NAME})*`;
/** A property, a type, a function, an alias or an annotation. */
export const MEMBER_NAME = `@${QUALIFIED_NAME}(?:#${NAME})?|${QUALIFIED_NAME}`;

/** A pattern that matches only where the scanner stands. Keywords take any case. */
export function token(source: string): RegExp {
  return new RegExp(source, 'iuy');
}

const SIMPLE_NAME = token(NAME);
const SPACE = /[ \t\r\n]+/y;

/** A position in one decoded piece of a URL, with the moves that every parser here makes. */
export class Scanner {
  position = 0;
  private depth = 0;
  private shapedUpTo = 0;

  constructor(
    readonly text: string,
    private readonly target: string,
    readonly context: ParseContext,
  ) {}

  /** Parses all of the text. */
  whole<Tree>(parse: (scanner: Scanner) => Tree): Tree {
    this.skipSpace();
    const tree = parse(this);
    this.skipSpace();
    if (this.position < this.text.length) throw this.expected('an operator, a separator or the end');
    this.context.shape += `${this.text.slice(this.shapedUpTo)}\0${this.target}\0`;
    return tree;
  }

  get next(): string | undefined {
    return this.text[this.position];
  }

  get place(): Place {
    return { target: this.target, position: this.position };
  }

  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    return pattern.test(this.text);
  }

  match(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text);
    if (found) this.position = pattern.lastIndex;
    return found ?? undefined;
  }

  require(pattern: RegExp, description: string): string {
    const found = this.match(pattern);
    if (!found) throw this.expected(description);
    return found[0];
  }

  name(description: string): string {
    return this.require(SIMPLE_NAME, description);
  }

  skipSpace(): boolean {
    return this.match(SPACE) !== undefined;
  }

  accept(symbol: string): boolean {
    if (!this.text.startsWith(symbol, this.position)) return false;
    this.position += symbol.length;
    return true;
  }

  /** Accepts a separator with any space around it. */
  acceptSeparator(symbol: string): boolean {
    const start = this.position;
    this.skipSpace();
    const found = this.accept(symbol);
    if (found) this.skipSpace();
    else this.position = start;
    return found;
  }

  requireSeparator(symbol: string): void {
    if (this.acceptSeparator(symbol)) return;
    this.skipSpace();
    throw this.expected(`'${symbol}'`);
  }

  list<Item>(parse: (scanner: Scanner) => Item, separator = ','): Item[] {
    const items: Item[] = [];
    do items.push(parse(this));
    while (this.acceptSeparator(separator));
    return items;
  }

  /** Parses what stands between two brackets. */
  enclosed<Tree>(parse: (scanner: Scanner) => Tree, open = '(', close = ')'): Tree {
    if (!this.accept(open)) throw this.expected(`'${open}'`);
    this.skipSpace();
    const tree = this.nested(parse);
    this.skipSpace();
    if (!this.accept(close)) throw this.expected(`'${close}'`);
    return tree;
  }

  /** A list between two brackets, which may be empty. */
  enclosedList<Item>(parse: (scanner: Scanner) => Item, open = '(', close = ')'): Item[] {
    return this.enclosed(() => (this.next === close ? [] : this.list(parse)), open, close);
  }

  /** Every recursion passes through here, so no text can exhaust the stack. */
  nested<Tree>(parse: (scanner: Scanner) => Tree): Tree {
    const { nesting } = this.context.limits;
    if (++this.depth > nesting) {
      const reason = `The query is nested deeper than ${nesting} levels (limits.nesting).`;
      throw errorAt(this.place, 'LimitExceeded', reason);
    }
    const tree = parse(this);
    this.depth--;
    return tree;
  }

  /** Counts a node that starts here against the limit, and gives its place. */
  node(): Place {
    const { expressionNodes } = this.context.limits;
    if (++this.context.nodes > expressionNodes) {
      const reason = `The query has more than ${expressionNodes} nodes (limits.expressionNodes).`;
      throw errorAt(this.place, 'LimitExceeded', reason);
    }
    return this.place;
  }

  /** Keeps the value that was read from `start` up to here, and leaves only its type in the shape. */
  keep(start: Place, type: string, value: string): Slot {
    this.context.shape += `${this.text.slice(this.shapedUpTo, start.position)}\0${type}\0`;
    this.shapedUpTo = this.position;
    return this.context.keep(value);
  }

  expected(description: string): LanewayError {
    const rest = this.text.slice(this.position);
    const found = rest === '' ? 'the text ends' : `found '${excerpt(rest)}'`;
    return errorAt(this.place, 'SyntaxError', `Expected ${description}, but ${found}.`);
  }
}
