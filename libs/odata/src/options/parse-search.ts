import { parseQuoted } from '../expressions/literals.js';
import type { Place } from '../text/place.js';
import { NAME, type Scanner, token } from '../text/scanner.js';
import type { Search } from './options.js';

// Inside $expand, a semicolon before the name of an option ends the search.
const NEXT_OPTION = String.raw`;\s*[$@]?${NAME}=`;
const TERM_AHEAD = String.raw`(?=[^\s)])(?!${NEXT_OPTION})`;
const WORD = token(String.raw`(?:(?!${NEXT_OPTION})[^\s()"])+`);
const PHRASE = /"[^"]+"/y;
// The operators are upper case, and are plain words where no term follows.
const OR = new RegExp(String.raw`\s+OR\s+${TERM_AHEAD}`, 'uy');
const AND = new RegExp(String.raw`\s+(?!OR\s+${TERM_AHEAD})(?:AND\s+)?${TERM_AHEAD}`, 'uy');
const NOT = new RegExp(String.raw`NOT\s+${TERM_AHEAD}`, 'uy');

export function parseSearch(scanner: Scanner): Search {
  if (scanner.next !== "'") return parseAlternatives(scanner);
  // Single quotes hold what someone is still typing, so its brackets and quotes need not match.
  const at = scanner.node();
  return term(scanner, at, parseQuoted(scanner).replaceAll('"', '').trim());
}

function parseAlternatives(scanner: Scanner): Search {
  return parseChain(scanner, 'or', OR, () => parseChain(scanner, 'and', AND, parseOperand));
}

function parseChain(
  scanner: Scanner,
  kind: 'and' | 'or',
  operator: RegExp,
  parse: (scanner: Scanner) => Search,
): Search {
  const first = parse(scanner);
  const operands = [first];
  while (scanner.match(operator)) operands.push(parse(scanner));
  return operands.length === 1 ? first : { kind, operands };
}

function parseOperand(scanner: Scanner): Search {
  if (scanner.next === '(') return scanner.enclosed(parseAlternatives);
  const at = scanner.node();
  if (scanner.match(NOT)) return { kind: 'not', operand: scanner.nested(parseOperand) };
  if (scanner.next !== '"') return term(scanner, at, scanner.require(WORD, 'a word or a "phrase"'));
  return term(scanner, at, scanner.require(PHRASE, 'a phrase between two double quotes').slice(1, -1));
}

function term(scanner: Scanner, at: Place, text: string): Search {
  return { kind: 'term', slot: scanner.keep(at, ':term', text) };
}
