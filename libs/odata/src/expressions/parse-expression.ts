import { isLinq, seesLooseKey, withStrictNull } from '../linq/linq-forms.js';
import type { Place } from '../text/place.js';
import { type Scanner, token } from '../text/scanner.js';
import type { BinaryOperator, Expression, ObjectMember } from './expression.js';
import { parseJsonString, parseLiteral } from './literals.js';
import { parseCall } from './parse-call.js';
import { parseMemberPath } from './parse-member-path.js';

const UNARY = 7;
const PRECEDENCE: Readonly<Record<BinaryOperator, number>> = {
  or: 1,
  and: 2,
  eq: 3,
  ne: 3,
  gt: 4,
  ge: 4,
  lt: 4,
  le: 4,
  add: 5,
  sub: 5,
  mul: 6,
  div: 6,
  divby: 6,
  mod: 6,
  has: UNARY + 1,
  in: UNARY + 1,
};

const OPERATORS = Object.keys(PRECEDENCE).join('|');
const OPERATOR = token(String.raw`\s+(${OPERATORS})(?:\s+|(?=[(\['])|$)`);
// Before an operator, `not` is a property of that name.
const NOT = token(String.raw`not(?:(?=\()|\s+(?!\s|(?:${OPERATORS})\s))`);

/** An expression, up to the first operator that binds no tighter than `floor`. */
export function parseExpression(scanner: Scanner, floor = 0): Expression {
  let left = parseOperand(scanner);
  for (;;) {
    const start = scanner.position;
    const operator = scanner.match(OPERATOR)?.[1]?.toLowerCase() as BinaryOperator | undefined;
    const end = scanner.position;
    scanner.position = start;
    if (!operator || PRECEDENCE[operator] <= floor) return left;

    scanner.skipSpace();
    const at = scanner.node();
    scanner.position = end;
    const isList = operator === 'in' && scanner.next === '(';
    const right = isList ? parseList(scanner) : parseExpression(scanner, PRECEDENCE[operator]);
    left = { kind: 'binary', operator: withStrictNull(scanner, operator, [left, right]), left, right, at };
  }
}

function parseOperand(scanner: Scanner): Expression {
  if (scanner.next === '(') return scanner.enclosed(parseExpression);
  const at = scanner.node();
  if (seesLooseKey(scanner)) return parseMemberPath(scanner, at);
  if (scanner.next === '[')
    return { kind: 'array', items: scanner.enclosedList(parseExpression, '[', ']'), at };
  if (scanner.next === '{')
    return { kind: 'object', members: scanner.enclosedList(parseMember, '{', '}'), at };
  if (scanner.match(NOT)) return parseUnary(scanner, 'not', at);

  const literal = parseLiteral(scanner, at);
  if (literal) return literal;
  if (scanner.accept('-')) return parseUnary(scanner, 'negate', at);
  return parseCall(scanner, at) ?? parseMemberPath(scanner, at);
}

function parseUnary(scanner: Scanner, kind: 'not' | 'negate', at: Place): Expression {
  scanner.skipSpace();
  // In Linq to Querystring, `not` covers the whole comparison.
  const floor = kind === 'not' && isLinq(scanner) ? PRECEDENCE.and : UNARY;
  return { kind, operand: scanner.nested(() => parseExpression(scanner, floor)), at };
}

/** After `in`, brackets hold a list. Around a single path they may also just group a collection. */
function parseList(scanner: Scanner): Expression {
  const at = scanner.place;
  return { kind: 'array', items: scanner.enclosedList(parseExpression), at };
}

function parseMember(scanner: Scanner): ObjectMember {
  const at = scanner.place;
  const name = scanner.keep(at, ':name', parseJsonString(scanner));
  scanner.requireSeparator(':');
  return { name, value: parseExpression(scanner) };
}
