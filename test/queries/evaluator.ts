import fc from 'fast-check';

/** Random expressions, each as OData text and as a JavaScript function that follows the specification. */
export interface Term<Value> {
  text: string;
  of(row: Item): Value | null;
}

export interface Item {
  Id: number;
  A: number | null;
  B: number;
  Real: number | null;
  Word: string | null;
  Flag: boolean | null;
  /** Microseconds after a fixed instant. */
  At: number | null;
  ParentId: number | null;
  parent?: Item;
  children: Item[];
}

export const WORDS = ['', 'a', 'A', 'ab', 'b%', "b'", 'b_a', 'é'];
export const REALS = [-1.5, 0, 0.1, 0.15, 2];
export const instant = (microseconds: number) =>
  `2024-03-10T06:59:59.${String(microseconds).padStart(6, '0')}Z`;

type Value = number | string | boolean;

const term = <Result>(text: string, of: Term<Result>['of']): Term<Result> => ({ text, of });
const column = <Result>(name: keyof Item) => term(name, (row) => row[name] as Result);
const parentColumn = <Result>(name: keyof Item) =>
  term(`Parent/${name}`, (row) => (row.parent?.[name] ?? null) as Result);
const NULL = term<never>('null', () => null);

/** Null in, null out. */
function strict<Result>(text: string, operands: Term<Value>[], compute: (...values: never[]) => Result) {
  return term(text, (row) => {
    const values = operands.map((operand) => operand.of(row));
    return values.includes(null) ? null : compute(...(values as never[]));
  });
}

const ARITHMETIC = { add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b };
const TEXT_TESTS = {
  contains: (a, b) => a.includes(b),
  startswith: (a, b) => a.startsWith(b),
  endswith: (a, b) => a.endsWith(b),
};
const both = (a, b) => a !== null && b !== null;
const COMPARISONS = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  gt: (a, b) => both(a, b) && a > b,
  lt: (a, b) => both(a, b) && a < b,
  ge: (a, b) => a === b || (both(a, b) && a > b),
  le: (a, b) => a === b || (both(a, b) && a < b),
};

const entryOf = <Entry>(table: Record<string, Entry>) => fc.constantFrom(...Object.entries(table));
const numberLiteral = fc.integer({ min: -3, max: 3 }).map((value) => term(String(value), () => value));
const wordLiteral = fc
  .constantFrom(...WORDS)
  .map((value) => term(`'${value.replaceAll("'", "''")}'`, () => value));
const realLiteral = fc.constantFrom(...REALS, 0.12).map((value) => term(String(value), () => value));
const instantLiteral = fc.nat(3).map((value) => term(instant(value), () => value));
const SHALLOW = { maxDepth: 3, depthIdentifier: 'term' };

const terms = fc.letrec<{ number: Term<number>; word: Term<string>; condition: Term<boolean> }>((tie) => {
  const comparison = (operand: fc.Arbitrary<Term<Value>>) => {
    const side = fc.oneof({ arbitrary: operand, weight: 8 }, fc.constant(NULL));
    return fc
      .tuple(side, entryOf(COMPARISONS), side)
      .map(([a, [name, holds], b]) =>
        term(`(${a.text} ${name} ${b.text})`, (row) => holds(a.of(row), b.of(row))),
      );
  };
  const membership = (operand: fc.Arbitrary<Term<Value>>, literal: fc.Arbitrary<Term<Value>>) =>
    fc
      .tuple(operand, fc.array(fc.oneof(literal, literal, fc.constant(NULL)), { maxLength: 3 }))
      .map(([a, list]) =>
        term(`((${a.text}) in (${list.map(({ text }) => text)}))`, (row) =>
          list.some((item) => item.of(row) === a.of(row)),
        ),
      );
  const connective = (name: string, decisive: boolean) =>
    fc.tuple(tie('condition'), tie('condition')).map(([a, b]) =>
      term(`(${a.text} ${name} ${b.text})`, (row) => {
        const values = [a.of(row), b.of(row)];
        return values.includes(decisive) ? decisive : values.includes(null) ? null : !decisive;
      }),
    );

  return {
    number: fc.oneof(
      SHALLOW,
      fc.constantFrom(
        column<number>('A'),
        column<number>('B'),
        parentColumn<number>('A'),
        term('Items/$count', (row) => row.children.length),
      ),
      numberLiteral,
      fc
        .tuple(tie('number'), entryOf(ARITHMETIC), tie('number'))
        .map(([a, [name, compute], b]) => strict(`(${a.text} ${name} ${b.text})`, [a, b], compute)),
      tie('number').map((a) => strict(`(${a.text} div 2)`, [a], (value) => Math.trunc(value / 2))),
      tie('number').map((a) => strict(`(${a.text} mod 3)`, [a], (value) => value % 3)),
      tie('word').map((a) => strict(`length(${a.text})`, [a], (value: string) => value.length)),
      fc
        .tuple(tie('word'), tie('word'))
        .map(([a, b]) =>
          strict(`indexof(${a.text},${b.text})`, [a, b], (whole: string, part) => whole.indexOf(part)),
        ),
      fc
        .tuple(tie('condition'), tie('number'))
        .map(([test, a]) =>
          term(`case(${test.text} : ${a.text})`, (row) => (test.of(row) ? a.of(row) : null)),
        ),
    ),
    word: fc.oneof(
      SHALLOW,
      fc.constantFrom(column<string>('Word'), parentColumn<string>('Word')),
      wordLiteral.chain((literal) =>
        fc.constant(
          strict(`concat(Word,${literal.text})`, [column('Word'), literal], (a: string, b) => a + b),
        ),
      ),
      tie('word').map((a) => strict(`substring(${a.text},1)`, [a], (value: string) => value.slice(1))),
    ),
    condition: fc.oneof(
      SHALLOW,
      comparison(tie('number')),
      fc.constantFrom(column<boolean>('Flag'), parentColumn<boolean>('Flag')),
      fc
        .tuple(tie('word'), entryOf(COMPARISONS), fc.oneof(tie('word'), wordLiteral))
        .map(([a, [name, holds], b]) =>
          term(`(${a.text} ${name} ${b.text})`, (row) => holds(a.of(row), b.of(row))),
        ),
      comparison(
        fc.oneof(
          fc.constantFrom(column<number>('Real'), parentColumn<number>('Real'), column<number>('A')),
          realLiteral,
        ),
      ),
      comparison(fc.oneof(fc.constantFrom(column<number>('At'), parentColumn<number>('At')), instantLiteral)),
      comparison(tie('condition')),
      membership(tie('number'), numberLiteral),
      membership(tie('word'), wordLiteral),
      fc
        .tuple(entryOf(TEXT_TESTS), tie('word'), fc.oneof(tie('word'), wordLiteral))
        .map(([[name, holds], a, b]) => strict(`${name}(${a.text},${b.text})`, [a, b], holds)),
      tie('condition').map((a) => strict(`(not ${a.text})`, [a], (value) => !value)),
      connective('and', false),
      connective('or', true),
      fc
        .tuple(fc.boolean(), entryOf(COMPARISONS), tie('number'))
        .map(([isAll, [name, holds], a]) =>
          term(`Items/${isAll ? 'all' : 'any'}(c:c/A ${name} ${a.text})`, (row) =>
            row.children[isAll ? 'every' : 'some']((child) => holds(child.A, a.of(row))),
          ),
        ),
    ),
  };
});

export const condition = terms.condition;

const sortTerm = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.constantFrom(
      ...(['A', 'B', 'Real', 'Word', 'Flag', 'At', 'Id'] as const).map(column<Value>),
    ),
  },
  terms.number,
  terms.word,
  terms.condition,
);

export const ordering = fc.array(fc.tuple(sortTerm, fc.boolean()), { maxLength: 3 }).map((keys) => ({
  text: keys.map(([key, descending]) => `${key.text}${descending ? ' desc' : ''}`).join(','),
  compare(one: Item, other: Item) {
    for (const [key, descending] of keys) {
      const [a, b] = [key.of(one), key.of(other)];
      if (a !== b) return (a === null || (b !== null && a < b) ? -1 : 1) * (descending ? -1 : 1);
    }
    return one.Id - other.Id;
  },
}));
