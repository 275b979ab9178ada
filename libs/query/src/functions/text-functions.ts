import type { Binding } from '../binding/binding.js';
import { derived, type Operand, reusing } from '../expressions/operand.js';
import { quoteText } from '../sql/clauses.js';
import type { Input } from '../sql/parameters.js';
import { BOOLEAN, INT32, TEXT } from '../types/primitives.js';
import { argument, type Call, type Functions } from './call.js';

const WHITESPACE = quoteText(' \t\n\v\f\r');

export const TEXT_FUNCTIONS: Functions = {
  contains,
  substringof: (call) => contains({ ...call, operands: call.operands.toReversed() }),
  replace: (call) => ofTexts(call, TEXT, (...texts) => `replace(${texts.join(', ')})`),
  startswith: (call) => matchPart(call, '', '%', (whole, part) => `starts_with(${whole}, ${part})`),
  endswith: (call) =>
    matchPart(call, '%', '', (whole, part) => `starts_with(reverse(${whole}), reverse(${part}))`),
  indexof: (call) => ofTexts(call, INT32, (whole, part) => `(strpos(${whole}, ${part}) - 1)`),
  concat: (call) => ofTexts(call, TEXT, (first, second) => `(${first} || ${second})`),
  length: (call) => ofTexts(call, INT32, (value) => `length(${value})`),
  tolower: (call) => ofTexts(call, TEXT, (value) => `lower(${value})`),
  toupper: (call) => ofTexts(call, TEXT, (value) => `upper(${value})`),
  trim: (call) => ofTexts(call, TEXT, (value) => `btrim(${value}, ${WHITESPACE})`),
  substring,
  matchespattern: matchesPattern,
};

/** A LIKE pattern in which the text stands for itself. */
export function likePattern(binding: Binding, before: string, text: Input<string>, after: string): string {
  return binding.parameters.add((inputs) => before + text(inputs).replace(/[\\%_]/g, '\\$&') + after, 'text');
}

/** The 0-based position at which a part begins. A negative start counts from the end. */
export function startSql(start: string, length: string): string {
  return `case when ${start} < 0 then greatest(${length} + ${start}, 0) else ${start} end`;
}

function text(call: Call, index: number): Operand {
  const operand = argument(call, index, TEXT);
  // A collation that ignores case or accents would not allow a search within the text.
  const isLoose = call.operands[index]?.type.looseCollation;
  return isLoose ? derived(TEXT, `(${operand.sql} collate "default")`, [operand]) : operand;
}

function ofTexts(call: Call, type: Operand['type'], build: (...texts: string[]) => string): Operand {
  const operands = call.operands.map((_operand, index) => text(call, index));
  return derived(type, build(...operands.map(({ sql }) => sql)), operands);
}

/** A constant part becomes a LIKE pattern, which indexes can serve. */
function matchPart(
  call: Call,
  before: string,
  after: string,
  build: (...texts: string[]) => string,
): Operand {
  const { constant } = text(call, 1);
  if (!constant) {
    // Two columns may have collations that do not go together.
    call.binding.hazards++;
    return ofTexts(call, BOOLEAN, build);
  }
  const pattern = likePattern(call.binding, before, constant.text, after);
  return ofTexts(call, BOOLEAN, (whole) => `(${whole} like ${pattern})`);
}

function contains(call: Call): Operand {
  return matchPart(call, '%', '%', (whole, part) => `(strpos(${whole}, ${part}) > 0)`);
}

function substring(call: Call): Operand {
  const [whole, start] = [text(call, 0), argument(call, 1, INT32)];
  const lengths = call.operands.length > 2 ? [argument(call, 2, INT32)] : [];
  const sql = reusing(call.binding, [whole, start, ...lengths], (value, from, ...length) => {
    const position = `${startSql(from, `length(${value})`)} + 1`;
    return `substr(${[value, position, ...length].join(', ')})`;
  });
  return derived(TEXT, sql, [whole, start, ...lengths]);
}

function matchesPattern(call: Call): Operand {
  const { constant } = text(call, 1);
  const translated =
    constant && call.binding.parameters.add((inputs) => toPostgresPattern(constant.text(inputs)), 'text');
  return ofTexts(call, BOOLEAN, (value, pattern) => `(${value} ~ ${translated ?? pattern})`);
}

const ECMASCRIPT_TOKEN = /\\.|\[(?:\\.|[^\\\]])*\]|\(\?<\w+>|\./gs;
const POSTGRES_TOKENS: Readonly<Record<string, string>> = { '\\b': '\\y', '\\B': '\\Y', '.': '[^\\n\\r]' };

/** Rewrites the parts of an ECMAScript pattern that Postgres spells otherwise. */
function toPostgresPattern(pattern: string): string {
  return pattern.replace(ECMASCRIPT_TOKEN, (token) =>
    token.startsWith('(') ? '(' : (POSTGRES_TOKENS[token] ?? token),
  );
}
