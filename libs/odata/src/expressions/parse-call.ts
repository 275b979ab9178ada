import { singularOf } from '../linq/linq-forms.js';
import { errorAt, type Place } from '../text/place.js';
import { QUALIFIED_NAME, type Scanner, token } from '../text/scanner.js';
import type { CaseBranch, Expression } from './expression.js';
import { parseExpression } from './parse-expression.js';

/** The canonical functions, by the numbers of arguments that they take. */
const FUNCTIONS: readonly (readonly [counts: readonly number[], names: string])[] = [
  [[0], 'now maxdatetime mindatetime'],
  [[1], 'length tolower toupper trim round floor ceiling isdefined geo.length'],
  [[1], 'year month day hour minute second fractionalseconds totalseconds totaloffsetminutes date time'],
  [[2], 'concat contains startswith endswith indexof matchespattern hassubset hassubsequence'],
  [[2], 'geo.distance geo.intersects'],
  [[2, 3], 'substring'],
];

const ARGUMENT_COUNTS = new Map(
  FUNCTIONS.flatMap(([counts, names]) => names.split(' ').map((name) => [name, counts] as const)),
);

/** The functions that OData 4 dropped, which the other dialects keep. */
const OLDER_ARGUMENT_COUNTS = new Map([
  ['substringof', [2]],
  ['replace', [3]],
]);

const CALLED_NAME = /[a-z.]+(?=\()/iy;
const TYPE = String.raw`Collection\(${QUALIFIED_NAME}\)|${QUALIFIED_NAME}`;
const TYPE_NAME = token(TYPE);
const LAST_TYPE_NAME = token(String.raw`(?:${TYPE})(?=\s*\))`);
const LAST_QUOTED_TYPE_NAME = token(String.raw`'(${QUALIFIED_NAME})'(?=\s*\))`);
const V2_TYPES = new Map([
  ['Edm.DateTime', 'Edm.DateTimeOffset'],
  ['Edm.Time', 'Edm.TimeOfDay'],
]);

/** The call of a canonical function that starts here, if one does. */
export function parseCall(scanner: Scanner, at: Place): Expression | undefined {
  const name = singularOf(scanner, scanner.match(CALLED_NAME)?.[0].toLowerCase() ?? '');
  if (name === 'case')
    return { kind: 'case', branches: scanner.enclosed(() => scanner.list(parseBranch)), at };
  if (name === 'cast' || name === 'isof') return { kind: name, ...scanner.enclosed(parseTypeTest), at };

  const isOlder = scanner.context.dialect !== 'v4';
  const counts = ARGUMENT_COUNTS.get(name) ?? (isOlder ? OLDER_ARGUMENT_COUNTS.get(name) : undefined);
  if (!counts) {
    scanner.position = at.position;
    return undefined;
  }
  const operands = scanner.enclosedList(parseExpression);
  if (!counts.includes(operands.length)) {
    const wanted = `${counts.join(' or ')} argument${counts[0] === 1 ? '' : 's'}`;
    throw errorAt(at, 'SyntaxError', `${name} takes ${wanted}, not ${operands.length}.`);
  }
  return { kind: 'call', name, operands, at };
}

function parseBranch(scanner: Scanner): CaseBranch {
  const condition = parseExpression(scanner);
  scanner.requireSeparator(':');
  return { condition, value: parseExpression(scanner) };
}

function parseTypeTest(scanner: Scanner): { operand?: Expression; typeName: string } {
  const alone = scanner.match(LAST_TYPE_NAME)?.[0];
  if (alone) return { typeName: alone };
  const quotedAlone =
    scanner.context.dialect === 'v2' ? scanner.match(LAST_QUOTED_TYPE_NAME)?.[1] : undefined;
  if (quotedAlone) return { typeName: quotedAlone };
  const operand = parseExpression(scanner);
  scanner.requireSeparator(',');
  // Clients that grew up on OData v2 quote the type.
  const quoted = scanner.accept("'");
  const typeName = scanner.require(TYPE_NAME, 'a type, such as Edm.String');
  if (quoted) scanner.requireSeparator("'");
  const renamed = scanner.context.dialect === 'v2' ? V2_TYPES.get(typeName) : undefined;
  return { operand, typeName: renamed ?? typeName };
}
