import { parseExpression } from '../expressions/parse-expression.js';
import { MEMBER_NAME, NAME, NAME_CHARACTER, QUALIFIED_NAME, type Scanner, token } from '../text/scanner.js';
import type { ComputeItem, ExpandItem, OrderItem, SelectItem } from './options.js';
import { NO_OPTIONS, parseNestedOptions } from './parse-option.js';

const AS = /\s+as\s+/iy;
const DIRECTION = token(String.raw`\s+(asc|desc)(?!${NAME_CHARACTER})`);
const ITEM_NAME = token(String.raw`\*|\$value|${QUALIFIED_NAME}\.\*|${MEMBER_NAME}`);
const NEXT_NAME = /\/(?!\$)/y;
const EXPAND_FORM = /\/\$(ref|count)/iy;
const OVERLOAD = token(String.raw`\(${NAME}(?:,${NAME})*\)`);

/** A count of rows. Beyond the largest exact number, no count makes a difference. */
export function parseCount(scanner: Scanner): number {
  return Math.min(Number(scanner.require(/\d+/y, 'a whole number from 0')), Number.MAX_SAFE_INTEGER);
}

export function parseAlias(scanner: Scanner): string {
  scanner.require(AS, "'as' and a name");
  return scanner.name('a name');
}

export function parseComputeItem(scanner: Scanner): ComputeItem {
  return { expression: parseExpression(scanner), alias: parseAlias(scanner) };
}

export function parseOrderItem(scanner: Scanner): OrderItem {
  const expression = parseExpression(scanner);
  return { expression, descending: scanner.match(DIRECTION)?.[1]?.toLowerCase() === 'desc' };
}

export function parseSelectItem(scanner: Scanner): SelectItem {
  const at = scanner.node();
  const path = parseItemPath(scanner);
  const overload = scanner.match(OVERLOAD)?.[0];
  if (overload) return { path: [...path.slice(0, -1), `${path.at(-1)}${overload}`], options: NO_OPTIONS, at };
  return { path, options: parseNestedOptions(scanner, 'select'), at };
}

export function parseExpandItem(scanner: Scanner): ExpandItem {
  const at = scanner.node();
  const path = parseItemPath(scanner);
  const form = (scanner.match(EXPAND_FORM)?.[1]?.toLowerCase() ?? 'entities') as ExpandItem['form'];
  return { path, form, options: parseNestedOptions(scanner, form), at };
}

function parseItemPath(scanner: Scanner): string[] {
  const path: string[] = [];
  do path.push(scanner.require(ITEM_NAME, 'a property'));
  while (path.at(-1) !== '*' && scanner.match(NEXT_NAME));
  return path;
}
