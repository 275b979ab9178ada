import { parseFirstKey, parseLinqStep } from '../linq/linq-forms.js';
import { parseAggregation } from '../options/parse-aggregation.js';
import { parseNestedOptions } from '../options/parse-option.js';
import { errorAt, type Place } from '../text/place.js';
import { MEMBER_NAME, NAME, NAME_CHARACTER, type Scanner, token } from '../text/scanner.js';
import type { Argument, Expression, Lambda, Step } from './expression.js';
import { parseExpression } from './parse-expression.js';

const FIRST_NAME = token(String.raw`\$(?:it|this|these|root)(?!${NAME_CHARACTER})|${MEMBER_NAME}`);
const LATER_NAME = token(MEMBER_NAME);
const COUNT = token(String.raw`\$count(?!${NAME_CHARACTER})`);
const OPERATION = token(String.raw`(?:any|all|aggregate|\$filter)(?=\()`);
const ARGUMENT_NAME = token(String.raw`(${NAME})\s*=\s*`);

/** A path such as `Customer/Orders/any(o: o/Freight gt 5)`. */
export function parseMemberPath(scanner: Scanner, at: Place): Expression {
  if (scanner.sees(OPERATION)) throw scanner.expected('the path of a collection first');
  const steps = [parseFirstKey(scanner, at) ?? parseFirstName(scanner, at)];
  for (;;) {
    const last = steps.at(-1)?.kind;
    if (last !== 'name' && last !== 'key' && last !== 'filter' && last !== 'arguments') break;
    const linqStep = parseLinqStep(scanner);
    if (linqStep) steps.push(linqStep);
    else if (scanner.next === '(')
      steps.push({ kind: 'arguments', at: scanner.node(), list: parseArguments(scanner) });
    else if (scanner.accept('/')) steps.push(parseStep(scanner));
    else break;
  }
  return { kind: 'path', steps, at };
}

function parseFirstName(scanner: Scanner, at: Place): Step {
  const name = scanner.require(FIRST_NAME, 'a value, a property or a function');
  return { kind: 'name', name: name.startsWith('$') ? name.toLowerCase() : name, at };
}

export function parseArguments(scanner: Scanner): Argument[] {
  return scanner.enclosedList(() => ({
    name: scanner.match(ARGUMENT_NAME)?.[1],
    value: parseExpression(scanner),
  }));
}

function parseStep(scanner: Scanner): Step {
  const at = scanner.node();
  if (scanner.match(COUNT)) return { kind: 'count', options: parseNestedOptions(scanner, 'count'), at };
  switch (scanner.match(OPERATION)?.[0].toLowerCase()) {
    case '$filter':
      return { kind: 'filter', condition: scanner.enclosed(parseExpression), at };
    case 'aggregate':
      return { kind: 'aggregate', aggregation: scanner.enclosed(parseAggregation), at };
    case 'any':
      return { kind: 'any', lambda: scanner.enclosed(parseLambda), at };
    case 'all': {
      const lambda = scanner.enclosed(parseLambda);
      if (!lambda) throw errorAt(at, 'SyntaxError', 'all needs a condition, as in all(x: x/Price gt 5).');
      return { kind: 'all', lambda, at };
    }
    default:
      return { kind: 'name', name: scanner.require(LATER_NAME, 'a property'), at };
  }
}

function parseLambda(scanner: Scanner): Lambda | undefined {
  if (scanner.next === ')') return undefined;
  const variable = scanner.name('a variable, as in any(x: x/Price gt 5)');
  scanner.requireSeparator(':');
  return { variable, condition: parseExpression(scanner) };
}
