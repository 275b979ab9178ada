import { invalid } from '../laneway-error.js';
import { checkedPath, literal } from './literal.js';

const COMPARISONS = ['eq', 'ne', 'gt', 'ge', 'lt', 'le'];
const TEXT_TESTS = ['contains', 'startsWith', 'endsWith'];

type Path = readonly string[];

/** Gives each lambda of one filter a variable of its own. */
interface Scope {
  variables: number;
}

/** A filter, or a part of one. */
export class Condition {
  /** `joinedBy` is its outermost operator, where that may need brackets around it. */
  constructor(
    readonly text: string,
    private readonly joinedBy?: string,
  ) {}

  and(...others: Condition[]): Condition {
    return this.join('and', others);
  }

  or(...others: Condition[]): Condition {
    return this.join('or', others);
  }

  not(): Condition {
    return new Condition(`not (${this.text})`);
  }

  // Needless brackets would bring a long chain up against the limit on nesting.
  private join(operator: string, others: Condition[]): Condition {
    const parts = [this, ...others].map(({ text, joinedBy = operator }) =>
      joinedBy === operator ? text : `(${text})`,
    );
    return new Condition(parts.join(` ${operator} `), operator);
  }
}

/** The condition that a filter's function builds, or that its text says. */
export function conditionOf(filter: unknown, path: Path = [], scope: Scope = { variables: 0 }): Condition {
  if (typeof filter === 'string') return new Condition(filter, 'unknown');
  const built: unknown =
    typeof filter === 'function' && (filter as (row: unknown) => unknown)(at(path, scope));
  if (built instanceof Condition) return built;
  throw invalid('A filter is text, or gives a condition.');
}

/** Reading a member goes down the path, and calling it applies an operator, so a column may be named `eq`. */
function at(path: Path, scope: Scope): unknown {
  return new Proxy(() => undefined, {
    get: (_target, name) => (typeof name === 'string' ? at([...path, name], scope) : undefined),
    apply: (_target, _this, [value]: unknown[]) =>
      operate(path.slice(0, -1), path.at(-1) ?? '', value, scope),
  });
}

function operate(path: Path, operator: string, value: unknown, scope: Scope): unknown {
  const subject = checkedPath(path.join('/'));
  if (COMPARISONS.includes(operator)) return new Condition(`${subject} ${operator} ${literal(value)}`);
  if (TEXT_TESTS.includes(operator)) return new Condition(textTest(operator, subject, literal(value)));
  if (operator === 'containsIgnoringCase')
    return new Condition(textTest('contains', `tolower(${subject})`, `tolower(${literal(value)})`));
  if (operator === 'in' && Array.isArray(value))
    return new Condition(value.length > 0 ? `${subject} in ${literal(value)}` : 'false');
  if (operator === 'any' || operator === 'all') {
    const variable = `_${scope.variables++}`;
    const test = value === undefined ? '' : `${variable}:${conditionOf(value, [variable], scope).text}`;
    return new Condition(`${subject}/${operator}(${test})`);
  }
  throw invalid(`${subject} has no operator '${operator}'.`);
}

function textTest(name: string, text: string, part: string): string {
  return `${name.toLowerCase()}(${text},${part})`;
}
