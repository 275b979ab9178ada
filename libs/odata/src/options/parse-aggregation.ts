import type { Expression } from '../expressions/expression.js';
import { parseExpression } from '../expressions/parse-expression.js';
import { parseMemberPath } from '../expressions/parse-member-path.js';
import { NAME, NAME_CHARACTER, type Scanner, token } from '../text/scanner.js';
import type { Aggregation } from './transformation.js';

const COUNT = token(String.raw`\$count(?!${NAME_CHARACTER})`);
const WITH = /\s+with\s+/iy;
const FROM = /\s+from\s+/iy;
const METHOD = token(
  String.raw`${NAME}(?:\.${NAME})+|(?:sum|min|max|average|countdistinct)(?!${NAME_CHARACTER})`,
);

/** `Amount with sum`, `$count` or `Sales/$count`. */
export function parseAggregation(scanner: Scanner): Aggregation {
  const at = scanner.node();
  const aggregated = scanner.match(COUNT) ? { method: 'count' } : parseAggregated(scanner);
  let isStepwise = false;
  while (scanner.match(FROM)) {
    scanner.list(() => parseMemberPath(scanner, scanner.node()));
    parseMethod(scanner);
    isStepwise = true;
  }
  return { ...aggregated, isStepwise, at };
}

function parseAggregated(scanner: Scanner): { operand: Expression; method: string } {
  const operand = parseExpression(scanner);
  if (operand.kind === 'path' && !scanner.sees(WITH)) {
    const last = operand.steps.at(-1);
    if (last?.kind === 'count' && last.options.written.length === 0) {
      return { operand: { ...operand, steps: operand.steps.slice(0, -1) }, method: 'count' };
    }
  }
  return { operand, method: parseMethod(scanner) };
}

function parseMethod(scanner: Scanner): string {
  scanner.require(WITH, "'with' and a method, as in 'Amount with sum'");
  return scanner.require(METHOD, 'sum, min, max, average or countdistinct').toLowerCase();
}
