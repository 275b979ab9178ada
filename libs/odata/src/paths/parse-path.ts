import type { Argument, Expression } from '../expressions/expression.js';
import { parseExpression } from '../expressions/parse-expression.js';
import { parseArguments } from '../expressions/parse-member-path.js';
import { decode } from '../text/decode.js';
import type { ParseContext } from '../text/parse-context.js';
import { Scanner } from '../text/scanner.js';

interface Open {
  readonly brackets: number;
  readonly isQuoted: boolean;
}

const CLOSED: Open = { brackets: 0, isQuoted: false };
const FILTER = '$filter';
/** With nothing to decode or trim, and no filter. */
const PLAIN_PATH = /^\w[\w/(),=.-]*(?<!\/)$/;

/**
 * The decoded segments of a resource path. Only the model can tell a name from a key that is written as a
 * segment, so each is parsed further on demand.
 */
export function splitPath(rawPath: string): string[] {
  if (PLAIN_PATH.test(rawPath)) return rawPath.split('/');
  const trimmed = rawPath.replace(/^\/|\/$/g, '');
  const segments: string[] = [];
  let open = CLOSED;
  for (const raw of trimmed === '' ? [] : trimmed.split('/')) {
    const piece = decode(raw, 'path');
    // The slashes of paths inside $filter(…) do not end the segment.
    const continues = open.brackets > 0;
    segments.push(continues ? `${segments.pop()}/${piece}` : piece);
    open = continues || isFilterSegment(piece) ? openAfter(piece, open) : CLOSED;
  }
  return segments;
}

export function isFilterSegment(segment: string): boolean {
  return segment.startsWith(`${FILTER}(`);
}

/** The name in `Orders` or `Orders(7)`. */
export function segmentName(segment: string): string {
  const bracket = segment.indexOf('(');
  return bracket < 0 ? segment : segment.slice(0, bracket);
}

/** The key predicate in `Orders(7)`, if the segment has one. */
export function parseKeyPredicate(segment: string, context: ParseContext): Argument[] | undefined {
  if (!segment.includes('(')) return undefined;
  return new Scanner(segment, 'path', context).whole((scanner) => {
    scanner.position = segment.indexOf('(');
    return parseArguments(scanner);
  });
}

export function parseFilterSegment(segment: string, context: ParseContext): Expression {
  return new Scanner(segment, 'path', context).whole((scanner) => {
    scanner.accept(FILTER);
    return scanner.enclosed(parseExpression);
  });
}

function openAfter(text: string, { brackets, isQuoted }: Open): Open {
  for (const character of text) {
    if (character === "'") isQuoted = !isQuoted;
    else if (!isQuoted) brackets += Number(character === '(') - Number(character === ')');
  }
  return { brackets, isQuoted };
}
