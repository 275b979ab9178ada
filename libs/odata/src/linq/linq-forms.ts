import type { BinaryOperator, Expression, Step } from '../expressions/expression.js';
import { NO_OPTIONS } from '../options/parse-option.js';
import { errorAt, type Place } from '../text/place.js';
import { NAME, NAME_CHARACTER, type Scanner, token } from '../text/scanner.js';

// The forms that Linq to Querystring has beyond OData 4. Each function gives nothing in another dialect.

const ESCAPES = new Map(
  Object.entries({ "'": "'", '"': '"', '\\': '\\', t: '\t', b: '\b', n: '\n', f: '\f', r: '\r' }),
);
const QUOTE_OR_ESCAPE = /''?|\\.?/gs;
const HEXADECIMAL = token(String.raw`0x[\da-f]{1,16}(?!${NAME_CHARACTER})`);
/** Brackets around anything else hold an array, as in OData 4. */
const KEY = String.raw`\[(?!(?:null|true|false)\])(${NAME}(?:[ .-]${NAME_CHARACTER}+)*)\]`;
const FIRST_KEY = token(KEY);
const LATER_KEY = token(`[./]${KEY}`);
const AGGREGATE = token(String.raw`/(count|sum|average|min|max)\(\s*\)`);
const PLURAL = /^(year|month|day|hour|minute|second)s$/;

export function isLinq({ context }: Scanner): boolean {
  return context.dialect === 'api';
}

/** Text with backslash escapes. Not in a path, where the keys of generated links must lead back. */
export function parseEscapedText(scanner: Scanner): string | undefined {
  const { text, place } = scanner;
  if (!isLinq(scanner) || place.target === 'path') return undefined;
  let value = '';
  let start = place.position + 1;
  for (;;) {
    QUOTE_OR_ESCAPE.lastIndex = start;
    const found = QUOTE_OR_ESCAPE.exec(text);
    if (!found) {
      const reason =
        "This text has no closing quote. Write a quote inside text as '', and a backslash as \\\\.";
      throw errorAt(place, 'SyntaxError', reason);
    }
    const [mark] = found;
    value += text.slice(start, found.index);
    start = found.index + mark.length;
    if (mark === "'") break;
    const character = ESCAPES.get(mark.slice(1));
    if (character === undefined) {
      const reason = `There is no escape ${mark}. Write a backslash as \\\\.`;
      throw errorAt({ ...place, position: found.index }, 'SyntaxError', reason);
    }
    value += character;
  }
  scanner.position = start;
  return value;
}

/** `0x22`, as decimal digits. */
export function parseHexadecimal(scanner: Scanner): string | undefined {
  const written = isLinq(scanner) ? scanner.match(HEXADECIMAL)?.[0] : undefined;
  return written && BigInt(written).toString();
}

export function singularOf(scanner: Scanner, functionName: string): string {
  return isLinq(scanner) ? functionName.replace(PLURAL, '$1') : functionName;
}

/** Null is neither at least nor at most anything here, not even null. */
export function withStrictNull(
  scanner: Scanner,
  operator: BinaryOperator,
  operands: readonly Expression[],
): BinaryOperator {
  if (!isLinq(scanner) || !operands.some(({ kind }) => kind === 'null')) return operator;
  return operator === 'ge' ? 'gt' : operator === 'le' ? 'lt' : operator;
}

export function seesLooseKey(scanner: Scanner): boolean {
  return isLinq(scanner) && scanner.sees(FIRST_KEY);
}

/** `[Name]` at the start of a path. */
export function parseFirstKey(scanner: Scanner, at: Place): Step | undefined {
  const name = isLinq(scanner) ? scanner.match(FIRST_KEY)?.[1] : undefined;
  return name === undefined ? undefined : { kind: 'key', name, at };
}

/** `/[Name]`, `.[Name]`, `/count()`, `/sum()` and the like. */
export function parseLinqStep(scanner: Scanner): Step | undefined {
  if (!isLinq(scanner) || !(scanner.sees(LATER_KEY) || scanner.sees(AGGREGATE))) return undefined;
  const at = scanner.node();
  const name = scanner.match(LATER_KEY)?.[1];
  if (name !== undefined) return { kind: 'key', name, at };
  const method = scanner.match(AGGREGATE)?.[1]?.toLowerCase() ?? '';
  return method === 'count' ? { kind: 'count', options: NO_OPTIONS, at } : { kind: 'total', method, at };
}
