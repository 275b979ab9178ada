import type { Expression } from '../expressions/expression.js';
import { parseExpression } from '../expressions/parse-expression.js';
import type { Slot } from '../text/parse-context.js';
import { errorAt } from '../text/place.js';
import { NAME, type Scanner, token } from '../text/scanner.js';
import type { Option, OptionName, OptionValues, QueryOptions } from './options.js';
import { parseTransformations } from './parse-apply.js';
import {
  parseComputeItem,
  parseCount,
  parseExpandItem,
  parseOrderItem,
  parseSelectItem,
} from './parse-items.js';
import { parseSearch } from './parse-search.js';

const ALIAS = new RegExp(`^@${NAME}$`, 'u');
const NESTED_NAME = token(`[$@]?${NAME}`);

const VALUE_PARSERS: { readonly [Name in OptionName]: (scanner: Scanner) => OptionValues[Name] } = {
  apply: (scanner) => parseTransformations(scanner),
  compute: (scanner) => scanner.list(parseComputeItem),
  count: (scanner) => scanner.require(/true|false/iy, 'true or false').toLowerCase() === 'true',
  deltatoken: parseOpaque,
  expand: (scanner) => scanner.list(parseExpandItem),
  filter: (scanner) => parseExpression(scanner),
  format: parseOpaque,
  id: parseOpaque,
  index: (scanner) => Number(scanner.require(/-?\d+/y, 'a whole number')),
  levels: (scanner) => Number(scanner.require(/[1-9]\d*|max/iy, "a number from 1, or 'max'")) || 'max',
  orderby: (scanner) => scanner.list(parseOrderItem),
  schemaversion: parseOpaque,
  search: (scanner) => parseSearch(scanner),
  select: (scanner) => scanner.list(parseSelectItem),
  skip: (scanner) => scanner.keep(scanner.place, ':count', String(parseCount(scanner))),
  skiptoken: parseOpaque,
  top: (scanner) => parseCount(scanner),
};

export const TOP_LEVEL_OPTIONS = (Object.keys(VALUE_PARSERS) as OptionName[]).filter(
  (name) => name !== 'levels',
);

const COUNT_OPTIONS = ['filter', 'search'] as const;
const REF_OPTIONS = [...COUNT_OPTIONS, 'orderby', 'skip', 'top', 'count'] as const;
const SELECT_OPTIONS = [...REF_OPTIONS, 'select', 'expand', 'compute'] as const;
const NESTED_OPTIONS = {
  count: COUNT_OPTIONS,
  ref: REF_OPTIONS,
  select: SELECT_OPTIONS,
  entities: [...SELECT_OPTIONS, 'levels', 'apply'],
} as const;

export const NO_OPTIONS: QueryOptions = { aliases: new Map(), written: [] };

/** The alias or allowed option that a name stands for. The `$` is optional, and case does not matter. */
export function optionNamed(written: string, allowed: readonly OptionName[]): Option['name'] | undefined {
  if (ALIAS.test(written)) return written as Option['name'];
  const name = written.replace(/^\$/, '').toLowerCase();
  return allowed.find((option) => option === name);
}

/** The value of an option, which starts here. */
export function parseOption(scanner: Scanner, name: Option['name']): Option {
  const at = scanner.place;
  const value = name.startsWith('@') ? parseExpression(scanner) : VALUE_PARSERS[name as OptionName](scanner);
  return { name, value, source: scanner.context.keep(scanner.text.slice(at.position, scanner.position)), at };
}

export function parseInlineCount(scanner: Scanner): Option {
  const at = scanner.place;
  const value = scanner.require(/allpages|none/iy, 'allpages or none').toLowerCase() === 'allpages';
  return { name: 'count', value, source: scanner.context.keep(String(value)), at };
}

/** The options in brackets that may follow an item. */
export function parseNestedOptions(scanner: Scanner, after: keyof typeof NESTED_OPTIONS): QueryOptions {
  if (scanner.next !== '(') return NO_OPTIONS;
  const allowed = NESTED_OPTIONS[after];
  const parseOne = (): Option => {
    const start = scanner.position;
    const name = optionNamed(scanner.match(NESTED_NAME)?.[0] ?? '', allowed);
    if (!name) {
      scanner.position = start;
      throw scanner.expected(`one of ${allowed.map((option) => `$${option}`).join(', ')}`);
    }
    scanner.requireSeparator('=');
    return parseOption(scanner, name);
  };
  return collectOptions(scanner.enclosed(() => scanner.list(parseOne, ';')));
}

/** Gathers options by name, and refuses one that is given twice. */
export function collectOptions(written: readonly Option[]): QueryOptions {
  if (written.length === 0) return NO_OPTIONS;
  const values: Partial<Record<string, Option['value']>> = {};
  const aliases = new Map<string, Expression>();
  for (const { name, value, at } of written) {
    const isAlias = name.startsWith('@');
    if (isAlias ? aliases.has(name) : name in values) {
      throw errorAt(at, 'InvalidQueryOption', `${isAlias ? name : `$${name}`} is given more than once.`);
    }
    if (isAlias) aliases.set(name, value as Expression);
    else values[name] = value;
  }
  return { aliases, written, ...values };
}

function parseOpaque(scanner: Scanner): Slot {
  return scanner.keep(scanner.place, ':opaque', scanner.require(/.+/sy, 'a value'));
}
