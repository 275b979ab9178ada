import { type Engine, openEngine } from './engine.js';
import { LIBRARY } from './library.js';

let engine: Engine;
beforeAll(async () => (engine = await openEngine(LIBRARY)));

async function expectError(url: string, status: number, code: string, words: string) {
  expect((await engine.get(url)).body.error).toMatchObject({
    status,
    code,
    message: expect.stringContaining(words),
  });
}

describe('a wrong query says where and why', () => {
  it.each([
    ['Books?$filter=Title eq', 'SyntaxError', 'the text ends. ($filter, position 8)'],
    ["Books?$filter=Title eq 'a", 'SyntaxError', 'no closing quote'],
    ['Books?$filter=(Id eq 1', 'SyntaxError', "Expected ')'"],
    ['Books?$filter=Id = 1', 'SyntaxError', "found '= 1'. ($filter, position 3)"],
    ['Books?$filter=', 'SyntaxError', 'Expected a value'],
    ['Books?$filter=Published gt 2021-02-30', 'SyntaxError', 'no such day'],
    ['Books?$filter=length(Title,1) eq 1', 'SyntaxError', 'length takes 1 argument, not 2'],
    ["Books?$filter=Title eq '%00'", 'SyntaxError', 'NUL'],
    ["Books?$filter=Title eq '%ED%A0%80'", 'SyntaxError', 'UTF-8'],
    ['Books?$top=-1', 'SyntaxError', '$top, position 0'],
    ['Books?$count=yes', 'SyntaxError', 'true or false'],
    ['Books?$apply=groupbi((Id))', 'SyntaxError', "Did you mean 'groupby'?"],
    [
      'Books?$orderby=Id,title',
      'UnknownProperty',
      "no property 'title'. Did you mean 'Title'? ($orderby, position 3)",
    ],
    [
      'Books?$expand=Author($select=Nme)',
      'UnknownProperty',
      "Authors has no property 'Nme'. Did you mean 'Name'?",
    ],
    ['Books?$select=__proto__', 'UnknownProperty', '__proto__'],
    ['Books?$filter=constructor(Title)', 'UnknownProperty', 'constructor'],
    ['Books?$apply=groupby((Title))&$orderby=Id', 'UnknownProperty', '$apply'],
    ["Books?$filter=Pages eq 'many'", 'TypeMismatch', 'Edm.Int16 and Edm.String'],
    ['Books?$filter=Title in (1,2)', 'TypeMismatch', 'Edm.String and Edm.Int32'],
    ['Books?$filter=Pages', 'TypeMismatch', 'A condition is needed'],
    ['Books?$filter=year(Title) eq 1', 'TypeMismatch', 'Argument 1 of year'],
    ["Books?$filter=Title add 'x' eq 'y'", 'TypeMismatch', 'concat'],
    ["Books?$filter=Binding eq 'herd'", 'TypeMismatch', "Did you mean 'hard'?"],
    ["Books?$filter=Published gt 'yesterday'", 'TypeMismatch', "'yesterday' must be"],
    ["Books?$filter=Code eq 'nope'", 'TypeMismatch', "'nope' must be"],
    ['Books?$filter=Chapters/Words eq 1', 'TypeMismatch', '/any(…)'],
    ['Books?$filter=cast(Id,String) eq 1', 'TypeMismatch', "Did you mean 'Edm.String'?"],
    ['Books?$orderby=Author', 'TypeMismatch', 'not an entity'],
    ['Books?$expand=Title', 'TypeMismatch', 'not a navigation'],
    ['Books?$select=Author/Name', 'TypeMismatch', '$expand=Author($select=…)'],
    ['Books?$expand=Author($levels=2)', 'TypeMismatch', 'leads back'],
    ['Books?$apply=aggregate(Title with sum as S)', 'TypeMismatch', 'sum needs numbers'],
    ['Books?$fliter=true', 'InvalidQueryOption', "Did you mean '$filter'?"],
    ['Books?$inlinecount=allpages', 'InvalidQueryOption', '$count=true'],
    ['Books?$top=1&TOP=2', 'InvalidQueryOption', 'more than once'],
    ['Books(1)?$top=1', 'InvalidQueryOption', 'does not apply to one entity'],
    ['Books?$expand=Author($orderby=Name)', 'InvalidQueryOption', 'does not apply'],
    ['Books?$compute=1 as Title', 'InvalidQueryOption', 'is taken'],
    ['Books?$filter=@a&@a=@b&@b=@a', 'InvalidQueryOption', 'defined by itself'],
    ['Books?$skiptoken=nonsense', 'InvalidSkipToken', 'next links'],
    ["Books('1')", 'InvalidKey', 'Edm.Int32'],
    ['Books/one', 'InvalidKey', "'one'"],
    ['Chapters(1)', 'InvalidKey', '(BookId=…,Number=…)'],
    ['Countries(1)', 'InvalidKey', 'has no key'],
    ['Books(1)/$count', 'InvalidPath', 'cannot follow'],
    ['Books?$filter=Pages div 0 eq 1', 'DivisionByZero', 'zero'],
    ['Books?$filter=Sold mul Sold gt 0', 'EvaluationFailed', 'out of the range'],
    ["Books?$filter=matchesPattern(Title,'(')", 'EvaluationFailed', 'regular expression'],
    ["Books?$filter=substring(Title,0,-1) eq ''", 'EvaluationFailed', 'negative'],
  ])('%s', (url, code, words) => expectError(url, 400, code, words));

  it.each([
    ['Boks', 'UnknownSet', "Did you mean 'Books'?"],
    ['Books(1)/title', 'UnknownProperty', "Did you mean 'Title'?"],
    ["Genres('x')/Books", 'NotFound', "Genres('x')/Books"],
  ])('%s is not found', (url, code, words) => expectError(url, 404, code, words));
});

describe('what is valid but not built is a 501', () => {
  it.each([
    "Books?$filter=geo.length(geography'SRID=0;LineString(1 1,2 2)') gt 1",
    'Books?$filter=Price/@Measures.Currency eq null',
    'Books?$select=Details/size',
    'Books?$apply=groupby((rollup(Title,Id)))',
    'Books?$apply=join(Chapters as Chapter)',
    'Books?$apply=aggregate(Pages with sum from Title with max as Most)',
    'Books?$deltatoken=1',
    'Books(1)/Tags/0',
    '$crossjoin(Books,Authors)',
    '$all',
  ])('%s', (url) => expectError(url, 501, 'NotImplemented', ''));
});

describe('a query past a limit is refused before it runs, and the limit is named', () => {
  const doubling = (count: number, step: (index: number) => string) =>
    Array.from({ length: count }, (_, index) => step(index));
  const aliases = doubling(40, (index) => `@a${index}=@a${index + 1} add @a${index + 1}`).join('&');
  const computes = doubling(40, (index) => `compute(V${index} add V${index} as V${index + 1})`).join('/');

  const long = doubling(13, (index) => `compute(concat(V${index},V${index}) as V${index + 1})`).join('/');
  const withLongValue = `Books?$apply=compute(Title as V0)/${long}`;

  it.each([
    [
      'a long value in many conditions',
      `${withLongValue}&$filter=${'V13 eq null or '.repeat(400)}true`,
      'expressionNodes',
    ],
    ['a long value in many searches', `${withLongValue}&$search=${'a '.repeat(1500)}`, 'expressionNodes'],
    ['transformations', `Books?$apply=${'top(1)/'.repeat(1500)}identity`, 'expressionNodes'],
    ['brackets', `Books?$filter=${'('.repeat(5000)}`, 'nesting'],
    ['negations', `Books?$filter=${'not '.repeat(65)}true`, 'nesting'],
    ['search', `Books?$search=${'('.repeat(65)}a`, 'nesting'],
    [
      'aliases in a chain',
      `Books?$filter=@a0&${doubling(600, (index) => `@a${index}=not @a${index + 1}`).join('&')}`,
      'nesting',
    ],
    ['path segments', `Authors(1)${'/Mentor'.repeat(64)}`, 'nesting'],
    ['operators', `Books?$filter=${'true or '.repeat(1000)}true`, 'expressionNodes'],
    ['aliases that double', `Books?$filter=@a0 eq 1&${aliases}`, 'expressionNodes'],
    ['computed values that double', `Books?$apply=compute(Id as V0)/${computes}`, 'expressionNodes'],
    [
      'concats that double',
      `Books?$apply=${'concat(identity,identity)/'.repeat(40)}identity`,
      'expressionNodes',
    ],
    ['stars', 'Books?$expand=*($levels=max)', 'expressionNodes'],
    ['expansions', `Authors?$expand=${'Mentor($expand='.repeat(5)}Mentor${')'.repeat(5)}`, 'expandDepth'],
    ['levels', 'Authors?$expand=Mentor($levels=6)', 'expandDepth'],
    ['lambdas', `Authors?$filter=${'Books/any(b:'.repeat(4)}true${')'.repeat(4)}`, 'lambdaDepth'],
  ])('%s', async (_name, url, limit) => {
    const before = engine.queries.length;
    await expectError(url, 400, 'LimitExceeded', `limits.${limit}`);
    expect(engine.queries).toHaveLength(before);
  });

  it.each([
    ['brackets', `Books?$filter=${'('.repeat(64)}Id eq 1${')'.repeat(64)}`],
    ['alternatives', `Books?$filter=${'Id eq 9 or '.repeat(498)}Id eq 1`],
    ['transformations', `Books?$apply=${'top(1)/'.repeat(199)}identity`],
    ['sums', `Books?$filter=Id${' add 0'.repeat(990)} eq 1`],
    ['a list', `Books?$filter=Id in (${'9,'.repeat(1990)}1)`],
    [
      'functions that use their operand twice',
      `Books?$filter=${'substring('.repeat(63)}Title${',0)'.repeat(63)} eq 'Alpha'`,
    ],
    ['lambdas', `Books?$filter=${'Chapters/any(c:'.repeat(3)}Id eq 1${')'.repeat(3)}`],
  ])('while %s at the limit are answered', async (_name, url) => expect(await engine.ids(url)).toEqual([1]));
});
