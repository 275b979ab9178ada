import { didYouMean } from '#errors';
import type { Expression } from '../expressions/expression.js';
import { parseExpression } from '../expressions/parse-expression.js';
import { parseArguments, parseMemberPath } from '../expressions/parse-member-path.js';
import { errorAt, excerpt, type Place } from '../text/place.js';
import { QUALIFIED_NAME, type Scanner, token } from '../text/scanner.js';
import { parseAggregation } from './parse-aggregation.js';
import { parseAlias, parseComputeItem, parseCount, parseOrderItem } from './parse-items.js';
import { parseSearch } from './parse-search.js';
import type { Transformation } from './transformation.js';

const TRANSFORMATION_NAME = token(QUALIFIED_NAME);
const ROLLUP = /rollup(?:recursive)?(?=\()/iy;
const UNBRACKETED = /(?:[^()']|'[^']*')+/y;

type Parser = (scanner: Scanner, at: Place) => Transformation;

/** The parsers of what stands in a transformation's brackets. */
const PARSERS = new Map<string, Parser>([
  ['filter', (scanner, at) => ({ kind: 'filter', condition: parseExpression(scanner), at })],
  ['search', (scanner, at) => ({ kind: 'search', search: parseSearch(scanner), at })],
  ['compute', (scanner, at) => ({ kind: 'compute', items: scanner.list(parseComputeItem), at })],
  ['orderby', (scanner, at) => ({ kind: 'orderby', items: scanner.list(parseOrderItem), at })],
  ['top', (scanner, at) => ({ kind: 'top', count: parseCount(scanner), at })],
  ['skip', (scanner, at) => ({ kind: 'skip', count: parseCount(scanner), at })],
  ['aggregate', parseAggregate],
  ['groupby', parseGroupBy],
  ['concat', parseConcat],
  ...(['top', 'bottom'] as const).flatMap((end) =>
    (['count', 'sum', 'percent'] as const).map(
      (measure) => [end + measure, rankParser(end, measure)] as const,
    ),
  ),
  ...['nest', 'addnested', 'join', 'outerjoin', 'ancestors', 'descendants', 'traverse'].map(
    (name) => [name, unsupportedParser(name)] as const,
  ),
]);

export function parseTransformations(scanner: Scanner): Transformation[] {
  return scanner.list(parseTransformation, '/');
}

function parseTransformation(scanner: Scanner): Transformation {
  const at = scanner.node();
  const name = scanner.require(TRANSFORMATION_NAME, 'a transformation, such as groupby or aggregate');
  if (name.toLowerCase() === 'identity') return { kind: 'identity', at };
  if (name.includes('.')) {
    parseArguments(scanner);
    return { kind: 'unsupported', name, at };
  }
  const parse = PARSERS.get(name.toLowerCase());
  if (parse) return scanner.enclosed(() => parse(scanner, at));
  const hint = didYouMean(name, PARSERS.keys());
  throw errorAt(at, 'SyntaxError', `There is no transformation '${excerpt(name)}'.${hint}`);
}

function parseAggregate(scanner: Scanner, at: Place): Transformation {
  const items = scanner.list(() => ({ ...parseAggregation(scanner), alias: parseAlias(scanner) }));
  return { kind: 'aggregate', items, at };
}

function parseGroupBy(scanner: Scanner, at: Place): Transformation {
  const parseElement = (): Expression | undefined => {
    if (!scanner.match(ROLLUP)) return parseMemberPath(scanner, scanner.node());
    scanner.enclosed(skipArguments);
    return undefined;
  };
  const elements = scanner.enclosed(() => scanner.list(parseElement));
  const each = scanner.acceptSeparator(',') ? parseTransformations(scanner) : [];
  const paths = elements.filter((element) => element !== undefined);
  if (paths.length < elements.length) return { kind: 'unsupported', name: 'rollup', at };
  return { kind: 'groupby', paths, each, at };
}

function parseConcat(scanner: Scanner, at: Place): Transformation {
  const first = parseTransformations(scanner);
  scanner.requireSeparator(',');
  return { kind: 'concat', sequences: [first, ...scanner.list(parseTransformations)], at };
}

function rankParser(end: 'top' | 'bottom', measure: 'count' | 'sum' | 'percent'): Parser {
  return (scanner, at) => {
    const amount = parseExpression(scanner);
    scanner.requireSeparator(',');
    return { kind: 'rank', end, measure, amount, by: parseExpression(scanner), at };
  };
}

/** These are answered with 501 whatever their arguments are, so only their brackets are checked. */
function unsupportedParser(name: string): Parser {
  return (scanner, at) => {
    skipArguments(scanner);
    return { kind: 'unsupported', name, at };
  };
}

function skipArguments(scanner: Scanner): void {
  scanner.match(UNBRACKETED);
  while (scanner.next === '(') {
    scanner.enclosed(skipArguments);
    scanner.match(UNBRACKETED);
  }
}
