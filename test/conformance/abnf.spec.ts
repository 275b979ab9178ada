import { LanewayError } from '#errors';
import { ParseContext, parseExpression, parseQuery, Scanner } from '#odata';
import { readShared } from './northwind.js';

interface Case {
  Rule: string;
  Input: string;
  FailAt?: number;
  Family?: string;
}

const NUMBER = /^Edm\.(Int|Decimal|Double)/;

/** What the tree of each literal rule must be. */
const LITERALS = {
  binaryLiteral: /^Edm\.Binary$/,
  boolean: /^boolean$/,
  date: /^Edm\.Date$/,
  dateTimeOffsetLiteral: /^Edm\.DateTimeOffset$/,
  dateTimeOffsetValueInUrl: /^Edm\.DateTimeOffset$/,
  decimalLiteral: NUMBER,
  doubleLiteral: NUMBER,
  durationLiteral: /^Edm\.(Duration|String)$/,
  enumLiteral: /^(enum|Edm\.String)$/,
  guid: /^Edm\.Guid$/,
  int16Literal: NUMBER,
  int32Literal: NUMBER,
  int64Literal: NUMBER,
  null: /^null$/,
  primitiveLiteral: /^Edm\./,
  sbyteLiteral: NUMBER,
  singleLiteral: NUMBER,
  stringInUrl: /^Edm\.String$/,
  stringLiteral: /^Edm\.String$/,
  timeOfDayLiteral: /^Edm\.TimeOfDay$/,
};

function accepts({ Rule, Input }: Case) {
  const context = new ParseContext('v4', { nesting: 64, expressionNodes: 2000 });
  const expression = (text: string) =>
    new Scanner(decodeURIComponent(text), Rule, context).whole(parseExpression);
  try {
    if (Rule in LITERALS) {
      const tree = expression(Input);
      return LITERALS[Rule].test(tree.kind === 'literal' ? tree.type : tree.kind);
    }
    if (Rule === 'searchExpr') parseQuery(`$search=${Input}`, context);
    else if (Rule === 'anyExpr') expression(`Products/${Input}`);
    else if (Rule === 'odataRelativeUri') parseQuery(Input.slice(Input.indexOf('?') + 1), context);
    else if (Rule.endsWith('Expr')) expression(Input);
    else parseQuery(Input, context);
    return true;
  } catch (error) {
    if (error instanceof LanewayError && error.status === 400) return false;
    throw error;
  }
}

function disagreements(cases: Case[]) {
  return cases.filter((one) => accepts(one) !== (one.FailAt === undefined)).map(({ Input }) => Input);
}

describe('the OASIS grammar cases', () => {
  const families = ['query-option', 'expression', 'url-literal'];
  const cases: Case[] = JSON.parse(readShared('odata-abnf/odata-abnf-testcases.json')).TestCases.filter(
    ({ Family }) => families.includes(Family),
  );

  /** The grammar refuses each of these, and the parser takes it. */
  const REASONS = {
    '$filter= true': 'Space around a value is harmless.',
    'FirstName in (FirstName,LastName)': 'A list may hold any expression, as one in square brackets may.',
    'Model.Available':
      'It is refused when it is bound: only the model says that this is a function and no type.',
    '$search=more&more':
      'The second word is a custom option, which only the model of the test cases rules out.',
    '$skiptoken=Not&this': 'The same.',
    '$search=a;b': 'Values are decoded before they are parsed, so this equals $search=a%3Bb, which is valid.',
  };

  it('agree in 433 of 439, and each of the others has its reason', () => {
    expect(cases).toHaveLength(439);
    expect(disagreements(cases).sort()).toEqual(Object.keys(REASONS).sort());
  });
});

describe('the OASIS aggregation cases', () => {
  const all: Case[] = JSON.parse(readShared('odata-abnf/odata-aggregation-testcases.json')).TestCases;
  const cases = all.filter(({ Input }) => !Input.startsWith('$metadata#'));

  const valid = cases.filter(({ FailAt }) => FailAt === undefined);
  const invalid = cases.filter(({ FailAt }) => FailAt !== undefined);

  it('agree in 166 of the 197 that are queries', () => {
    expect([cases.length, cases.length - disagreements(cases).length]).toEqual([197, 166]);
  });

  it('are refused, where valid, only for a custom aggregate, which no Laneway model has', () => {
    expect(disagreements(valid).filter((input) => !/Forecast|Budget/.test(input))).toEqual([]);
  });

  it('are parsed, where invalid, only if binding refuses their path or their transformation', () => {
    const refusedLater = /^\$apply=(groupby\(\(\w+\/|aggregate\(Sales\/Amount sub|addnested|join|ancestors)/;
    expect(disagreements(invalid).filter((input) => !refusedLater.test(input))).toEqual([]);
  });
});
