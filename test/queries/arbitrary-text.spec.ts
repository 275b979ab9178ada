import fc from 'fast-check';
import { LanewayError } from '#errors';
import { collectOptions, ParseContext, parseQuery } from '#odata';
import { type Engine, openEngine } from './engine.js';
import { LIBRARY } from './library.js';

const SEED = Number(process.env.SEED ?? 7);
const RUNS = Number(process.env.RUNS ?? 1000);

const words = (text: string) => fc.constantFrom(...text.split(/\s+/));
const OPTIONS = words(
  '$filter $orderby $select $expand $search $apply $compute $top $skip $count $skiptoken $format @a',
);
const PIECES = fc.oneof(
  words(
    `( ) [ ] { } , ; : / ' " = & % + - * . $ @a $it $root $count $ref $filter= $levels= %20 %20 %20 %00 %FF \\`,
  ),
  words(
    'eq and not in add with as any all case cast length groupby aggregate concat NOT OR null 1 1e9 2020-01-01 Id Author Books Tags',
  ),
  fc.string({ unit: 'binary', maxLength: 3 }),
);
const soup = fc.array(PIECES, { maxLength: 25 }).map((pieces) => pieces.join(''));

let engine: Engine;
beforeAll(async () => (engine = await openEngine(LIBRARY)));

it('any query string gives a tree or a 400', () => {
  const query = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.tuple(OPTIONS, soup).map((pair) => pair.join('=')),
  );
  const property = fc.property(query, fc.constantFrom('v4', 'api'), (text, dialect) => {
    try {
      collectOptions(parseQuery(text, new ParseContext(dialect, { nesting: 64, expressionNodes: 2000 })));
    } catch (error) {
      if (!(error instanceof LanewayError) || error.status !== 400) throw error;
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 10 * RUNS });
});

// `engine.get` throws whatever is no LanewayError, such as SQL that Postgres does not take.
it('any path gets an answer or a refusal', async () => {
  const property = fc.asyncProperty(
    words("Books Books( Books(1)/ Genres/ Genres(' Chapters/1/ /"),
    soup,
    async (start, rest) => {
      expect((await engine.get(start + rest)).status).not.toBe(500);
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: RUNS });
});

it('any well-formed expression, however ill-typed, gets an answer or a refusal', async () => {
  const leaf =
    words(`Id Title Pages Price Rating Weight Sold InPrint Published Shelved Opens Loan Binding Tags Scores
    Details Details/size Code Cover Server Deposit Author Author/Born Author/Email Author/Country Chapters/$count
    null true 0 2 -1.5 1e400 NaN 2d 'red' 'hard' 'P1D' 2020-01-01 2020-01-01T00:00:00.0000001Z 10:00 duration'P1D' [] [1] ["a",null]
    [[1],2] {} binary'AA' a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11 Laneway.binding'hard' now()`);
  const type =
    words(`Edm.String Edm.Int16 Edm.Int64 Edm.Single Edm.Double Edm.Decimal Edm.Boolean Edm.Date Edm.DateTimeOffset
    Edm.TimeOfDay Edm.Duration Edm.Guid Edm.Binary Edm.Untyped Laneway.binding`);
  const { expression } = fc.letrec<{ expression: string }>((tie) => {
    const operand = tie('expression');
    const written = (parts: TemplateStringsArray, ...holes: fc.Arbitrary<string>[]) =>
      fc.tuple(...holes).map((values) => String.raw(parts, ...values));
    return {
      expression: fc.oneof(
        { maxDepth: 2, depthSize: 'small' },
        leaf,
        written`(${operand} ${words('eq ne gt le in has and')} ${operand})`,
        written`(${operand} ${words('add sub mul div divby mod')} ${operand})`,
        written`(${operand} in (${operand},${operand}))`,
        written`(${words('- not')} ${operand})`,
        written`${words('length trim round year hour second fractionalseconds date time totalseconds totaloffsetminutes')}(${operand})`,
        written`${words('concat contains startswith endswith indexof substring hassubset hassubsequence matchesPattern')}(${operand},${operand})`,
        written`${words('cast isof')}(${operand},${type})`,
        written`case(InPrint : ${operand},true : ${operand})`,
        written`[${operand},${operand}]`,
        written`${words('Tags Scores Details')}/any(x:x eq ${operand})`,
      ),
    };
  });
  const uses = fc.constantFrom(
    (text) => `$filter=${text} ne null`,
    (text) => `$orderby=${text} desc`,
    (text) => `$compute=${text} as X&$search=red`,
    (text) => `$apply=compute(${text} as X)/groupby((X),topcount(1,Id))`,
    (text) => `$apply=concat(compute(${text} as X),identity)/groupby((X))`,
    ...['sum', 'min', 'average', 'countdistinct'].map(
      (method) => (text) => `$apply=aggregate(${text} with ${method} as X)`,
    ),
  );
  let answered = 0;
  const property = fc.asyncProperty(expression, uses, async (text, use) => {
    const options = { headers: { prefer: 'maxpagesize=2' } };
    const { status, body } = await engine.get(`Books?${use(text)}`, options);
    if (status === 200) answered++;
    const next = body['@odata.nextLink'];
    if (next) expect((await engine.get(next, options)).body.error?.code).not.toBe('InvalidSkipToken');
  });
  await fc.assert(property, { seed: SEED, numRuns: 2 * RUNS });
  expect(answered).toBeGreaterThan(RUNS / 4);
});
