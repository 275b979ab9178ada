import { type Engine, openEngine } from './engine.js';
import { LIBRARY } from './library.js';

let engine: Engine;
beforeAll(async () => (engine = await openEngine(LIBRARY)));

const books = (filter: string) => engine.ids(`Books?$filter=${encodeURIComponent(filter)}`);

function matches(promise: string, cases: [filter: string, ids: number[]][]) {
  describe(promise, () => {
    it.each(cases)('%s', async (filter, ids) => expect(await books(filter)).toEqual(ids));
  });
}

matches('null is a value to eq and ne, and is neither above nor below any other', [
  ['Pages eq null', [4]],
  ['Pages ne 300', [2, 3, 4]],
  ['not (Pages gt 250)', [2, 4]],
  ['Pages ge null', [4]],
  ['Pages lt null', []],
  ['null eq null', [1, 2, 3, 4]],
  ['Rating ge Sold', [3, 4]],
  ['Published eq Shelved', [2, 3, 4]],
  ['Pages in (300, null)', [1, 4]],
  ['not (Pages in (300, 250))', [3, 4]],
  ['Pages in ()', []],
  ['InPrint', [1, 4]],
  ['not InPrint', [2]],
  ['InPrint or Id eq 3', [1, 3, 4]],
  ['not (InPrint and Id eq 1)', [2, 3, 4]],
  ["not contains(Author/Name, 'A')", [3]],
  ["contains(Author/Name, 'A') eq false", [3]],
  ['concat(Title, null) eq null', [1, 2, 3, 4]],
  ['Pages add null eq null', [1, 2, 3, 4]],
]);

matches('operators bind as OData says', [
  ['Id eq 1 or Id eq 2 and Id eq 3', [1]],
  ['Id add 2 mul 3 eq 7', [1]],
  ['Id sub 1 sub 1 eq 0', [2]],
  ['-Id add 3 eq 1', [2]],
  ['not Id in (1,2)', [3, 4]],
  ['Id gt 2 eq true', [3, 4]],
  ["Id EQ 1 OR StartsWith(Title,'d')", [1, 4]],
]);

matches('numbers compare by value', [
  ['Pages lt 99999999999999999999', [1, 2, 3]],
  ['Pages gt 300.5', [3]],
  ['Pages eq 3e2', [1]],
  ['Pages lt INF', [1, 2, 3]],
  ['Sold eq 9007199254740993', [1]],
  ['Sold eq 9007199254740992', []],
  ['Price eq 10.5M and Sold gt 7L and Weight eq 1.5d', [1]],
  ['Rating eq 0.15', [1]],
  ['Rating eq 0.15f', [1]],
  ['Rating in (0.15, 4.5)', [1, 2]],
  ['Rating eq 0.150000001', []],
  ['Rating gt 0.15', [2]],
  ['Rating lt 0.150000001', [1]],
  ['Rating lt 1e40', [1, 2]],
  ['Rating mul 100 eq 15', [1]],
  ['Deposit eq 2.5', [1]],
  ['Pages mul Pages eq 90000', [1]],
  ['Pages div 7 eq 42', [1]],
  ['-Pages div 7 eq -42', [1]],
  ['Pages divby 8 eq 37.5', [1]],
  ['Pages mod 7 eq 6', [1]],
  ['Weight mod 1 eq -0.5', [2]],
  ['Weight div 0 eq INF', [1]],
  ['Pages divby 0 eq INF', [1, 2, 3]],
  ['round(Weight) eq -3', [2]],
  ['round(Price) eq 11 and floor(Price) eq 10 and ceiling(Rating) eq 1', [1]],
]);

matches('text is taken literally, with its case', [
  ["contains(Title, '%')", [2]],
  ["contains(Title, '_')", [2]],
  ["contains(Title, '\\')", [2]],
  ["endswith(Title, '\\d')", [2]],
  ["startswith(Title, 'a')", []],
  ["contains(Title, '')", [1, 2, 3, 4]],
  ["contains('xdeltax', Title) and startswith('deltas', Title) and endswith('a delta', Title)", [4]],
  ["Author/Name eq 'Bo O''Neil'", [3]],
  ["Title eq '''; drop table \"Books\"; --'", []],
  ["indexof(Title, 'A') eq 0", [1]],
  ["indexof(Title, 'a') eq -1", [2]],
  ["substring(Title, 1) eq 'lpha'", [1]],
  ["substring(Title, 1, 2) eq 'el'", [4]],
  ["substring(Title, -2) eq 'ta'", [4]],
  ["substring(Title, 50) eq ''", [1, 2, 3, 4]],
  ["trim(Title) eq 'Gamma ray' and length(Title) eq 12", [3]],
  ["toupper(Title) eq 'DELTA' or tolower(Title) eq 'alpha'", [1, 4]],
  ["matchesPattern(Title, '^[A-Z].*a$')", [1]],
  ["matchesPattern(Title, '\\b(?<word>ray)\\b')", [3]],
  ["Author/Email eq 'ada@example.org'", [1, 2]],
  ["contains(Author/Email, 'ada')", []],
  ["Server eq '10.0.0.1'", [1]],
]);

matches('times are in UTC, whatever the zone of the session', [
  ['Published eq 2021-01-01T01:30:15.25+02:00', [1]],
  ['Shelved eq 2021-01-01T02:30+02:00', [1]],
  ['Published lt 2021-01-01', [1]],
  ['Shelved gt Published', [1]],
  ['Published gt 2021-06-01T12:00:00Z', [2]],
  ['Published eq 2021-06-01T12:00:00.0000011Z', []],
  ['Published lt 2021-06-01T12:00:00.0000011Z', [1, 2]],
  ['Published ge 2021-06-01T12:00:00.0000010Z', [2]],
  ['year(Published) eq 2020 and month(Published) eq 12 and day(Published) eq 31', [1]],
  ['hour(Published) eq 23 and minute(Published) eq 30 and second(Published) eq 15', [1]],
  ['fractionalseconds(Published) eq 0.25 and totaloffsetminutes(Published) eq 0', [1]],
  ['date(Published) eq 2020-12-31 and time(Shelved) eq 00:30', [1]],
  ['hour(Opens) eq 9 and second(Opens) eq 30 and Opens lt 09:15:31', [1]],
  ['Author/Born eq 1950-02-28 and year(Author/Born) eq 1950', [3]],
  ['Author/Born lt 1815-12-10T00:00:01Z', [1, 2]],
  ['Author/Born gt -0044-03-15', [1, 2, 3]],
  ['Published lt now() and Published gt mindatetime() and Published lt maxdatetime()', [1, 2]],
  ["Loan eq duration'P1DT12H'", [2]],
  ["Loan gt 'P2D' and totalseconds(Loan) eq 1209600", [1]],
  ["Published add duration'P100D' eq 2021-04-10T23:30:15.25Z", [1]],
  ["Published sub 'PT30M15.25S' eq 2020-12-31T23:00Z", [1]],
  ["Shelved sub Published eq duration'PT59M44.75S'", [1]],
  ["Author/Born add duration'P1D' eq 1950-03-01", [3]],
  ["Author/Born sub 1950-02-26 eq duration'P2D'", [3]],
  ["Loan mul 2 eq duration'P3D' and -Loan eq duration'-PT36H' and Loan div 3 eq duration'PT12H'", [2]],
]);

matches('enums, GUIDs and bytes', [
  ["Binding eq 'hard'", [2]],
  ["Binding eq Laneway.binding'hard'", [2]],
  ["Binding has Laneway.binding'leather'", [3]],
  ["Binding gt 'paper'", [2, 3]],
  ["Binding in ('paper', 'leather')", [1, 3]],
  ["contains(Binding, 'ea')", [3]],
  ['Code eq A0EEBC99-9c0b-4ef8-bb6d-6bb9bd380a11', [1]],
  ["Code eq 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'", [1]],
  ['Title ne a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', [1, 2, 3, 4]],
  ["Cover eq binary'__4A'", [1]],
  ["Cover eq '__4A'", [1]],
  ["Published eq '2020-12-31T23:30:15.25Z'", [1]],
  ["date(Published) in ('2020-12-31', '1900-01-01')", [1]],
  ["time(Published) eq '23:30:15.25'", [1]],
]);

matches('case, cast and isof', [
  ["case(Pages gt 300: 'long', Pages gt 0: 'short') eq 'short'", [1, 2]],
  ['case(Pages gt 300: 1, InPrint: 2.5) eq null', [2]],
  ["cast(Pages, Edm.String) eq '300'", [1]],
  ["cast(Published, Edm.String) eq '2020-12-31T23:30:15.25Z'", [1]],
  ['cast(Published, Edm.Date) eq 2020-12-31', [1]],
  ['cast(Price, Edm.Int32) eq 11', [1]],
  ['cast(Sold, Edm.Int32) eq null', [1, 3, 4]],
  ['cast(substring(Title, 0, 3), Edm.Int16) eq 100', [2]],
  ['cast(Title, Edm.Guid) eq null and cast(Title, Edm.Duration) eq null', [1, 2, 3, 4]],
  [
    "cast('2021-02-30', Edm.Date) eq null and cast('2020-12-31T23:30:15.25Z', Edm.DateTimeOffset) eq Published",
    [1],
  ],
  ["cast('-P1DT12H', Edm.Duration) eq -Loan and cast('__4A', Edm.Binary) ne null", [2]],
  ["cast('hard', Laneway.binding) eq Binding", [2]],
  ['cast(InPrint, Edm.Date) eq null', [1, 2, 3, 4]],
  ['isof(Sold, Edm.Int16)', [2]],
  ['isof(Laneway.Books) and not isof(Laneway.Authors) and isof(Author, Laneway.Authors)', [1, 2, 3]],
]);

matches('navigations and lambdas', [
  ["Author/Mentor/Name eq 'Ada'", [3]],
  ["Author/Name ne 'Ada'", [3, 4]],
  ["not (Author/Name in ('Ada'))", [3, 4]],
  ['Author/Name eq null', [4]],
  ['Author eq null', [4]],
  ['Author/Mentor ne null', [3]],
  ['Author eq $root/Authors(2)', [3]],
  ['Pages gt $root/Books(1)/Pages', [3]],
  ['Chapters/any()', [1, 2]],
  ['Chapters/all(c: c/Words ge 100)', [1, 3, 4]],
  ['Chapters/any(c:c/Words eq Pages)', [1]],
  ['Chapters/any(c: c/Words eq $it/Pages sub 200)', [1, 2]],
  ["Genres/any(g: g/Books/any(b: b/Id ne Id and g/Id eq 'sf'))", [1, 2]],
  ['Author/Books/all(b: b/InPrint)', [4]],
  ['Author/Books/$count eq 2', [1, 2]],
  ['Chapters/$count($filter=Words gt 100) eq 2', [1]],
  ['Chapters/$filter(Words lt $it/Pages)/$count eq 2', [1]],
  ['Chapters(BookId=1,Number=2)/Words eq 200', [1]],
  ['Chapters/aggregate(Words with sum) eq 600', [1]],
  ['Pages gt $these/aggregate(Pages with average)', [1, 3]],
]);

matches('arrays', [
  ["Tags/any(t: t eq 'red')", [1, 2]],
  ['Tags/any(t: t eq null)', [2]],
  ['Scores/all(s: s gt 1)', [2, 3, 4]],
  ['Tags/$count eq 3 and length(Scores) eq 3', [1]],
  ["'blue' in Tags", [1]],
  ["not ('blue' in Tags)", [2, 3, 4]],
  ['Id in Scores', [1]],
  ['Title in ["Alpha", "delta"]', [1, 4]],
  ['Scores eq [4,1,3]', [1]],
  ['Scores eq []', [2]],
  ['hassubset(Scores, [3,4])', [1]],
  ['hassubset(Scores, [4,4])', []],
  ['hassubsequence(Scores, [4,3])', [1]],
  ['hassubsequence(Scores, [3,4])', []],
  ['contains(Scores, [1,3]) and indexof(Scores, [1,3]) eq 1 and not contains(Scores, [4,3])', [1]],
  ['startswith(Tags, ["red"]) and endswith(Tags, ["green","blue"])', [1]],
  ['concat(Scores, [9]) eq [2,9]', [3]],
  ['substring(Scores, 1, 1) eq [1] and substring(Scores, -1) eq [3]', [1]],
  ['Scores/aggregate($this with max) eq 4', [1]],
]);

matches('a JSON value takes the type of what it meets, and one of another type does not match', [
  ['Details/size eq 5', [1]],
  ["Details/size eq 'big'", [2]],
  ['Details/size gt 1', [1]],
  ['Details/size mul 2 eq 10', [1]],
  ["Details/size in (5, 'big')", [1, 2]],
  ['Details/lang eq null', [2, 3, 4]],
  ['Details/new', [1]],
  ["startswith(Details/lang, 'e')", [1]],
  ['Details/due gt 2021-01-01', [1]],
  ['Details/parts/any(p: p/n gt 5)', [1]],
  ['Details eq [1,2] and 2 in Details', [3]],
  ['Details/parts eq [{"n":1},{"n":7}]', [1]],
  ['isof(Details/size, Edm.String)', [2]],
]);

describe('the query string', () => {
  it.each([
    ['$filter=Pages eq @p&@p=@q add 50&@q=200', [2]],
    ['$filter=Pages eq @unset', [4]],
    ['$filter=Id in @ids&@ids=[1,3]', [1, 3]],
    ['filter=Id eq 1&custom=ignored', [1]],
    ['%24filter=Title%20eq%20%27Alpha%27', [1]],
    ["$filter=trim(Title)+eq+'Gamma+ray'", [3]],
    ["$filter=concat(Title,'+')%20eq%20'Alpha%2B'", [1]],
    ['$filter=Shelved+eq+2021-01-01T02:30:00+02:00', [1]],
    ['$filter=Pages%20eq%203e+2', [1]],
  ])('%s', async (query, ids) => expect(await engine.ids(`Books?${query}`)).toEqual(ids));
});

describe('$search', () => {
  it.each([
    ['Books?$search=ALPHA', [1]],
    ['Books?$search=%25', [2]],
    ['Books?$search=red blue', [1]],
    ['Books?$search=alpha OR delta AND NOT red', [1, 4]],
    ['Books?$search=NOT (red OR leather)', [4]],
    ['Books?$search="gamma ray"', [3]],
    ['Books?$search="ray gamma"', []],
    ['Authors?$filter=Books/$count($search=gamma) eq 1', [2]],
    ['Notes?$search=cat run', [1, 2]],
    ['Notes?$search="dog running"', [2]],
    ['Notes?$search=NOT cats', [3]],
  ])('%s', async (url, ids) => expect(await engine.ids(url)).toEqual(ids));
});

it('sends every value as a parameter, so that queries of one shape share one statement', async () => {
  const read = (title: string, pages: number) =>
    engine.ids(`Books?$filter=Title eq '${title}' and Pages gt ${pages}&$skip=0`);
  expect([await read('Alpha', 299), await read('  Gamma ray ', 17)]).toEqual([[1], [3]]);
  const [first, second] = engine.queries.slice(-2);
  expect(second.name).toBe(first.name);
  expect(first.text).not.toMatch(/Alpha|299/);
});
