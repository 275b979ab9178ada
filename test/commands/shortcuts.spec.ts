import fc from 'fast-check';
import { commandJson } from '#commands';
import { RawJson, stringifyJson } from '#json';
import { remembering } from '#query';
import { timeOrderedUuid } from '../../libs/commands/src/journal/command-id.js';
import { parameterOf } from '../../libs/database/src/parameter.js';
import { createDatabase } from '../harness/database.js';

// Each of these does faster what a library or a plainer function does, and must give the same.

const awkward = fc.constantFrom(...'"\\{},\' \n\t\u0001\u007fé😀unb', 'NULL');
const text = fc.oneof(fc.string({ unit: awkward }), fc.string({ unit: 'grapheme' }));

it('quotes text as JSON does', () => {
  const anyText = fc.oneof(text, fc.string({ unit: 'binary' }), fc.constant('\ud800'));
  fc.assert(
    fc.property(anyText, (one) => {
      expect(stringifyJson({ [one]: one })).toBe(JSON.stringify({ [one]: one }));
      // The bigint keeps it from being passed to JSON.stringify whole.
      expect(stringifyJson({ [one]: [one, 1n] })).toBe(JSON.stringify({ [one]: [one, 1] }));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it.each([
  ['a bigint in a list', { a: [{ b: 2n ** 64n }] }, '{"a":[{"b":18446744073709551616}]}'],
  ['raw JSON', [{ a: new RawJson('1.50') }], '[{"a":1.50}]'],
  ['what toJSON gives', { a: { toJSON: () => 1n } }, '{"a":1}'],
  ['what has no JSON', { a: undefined, b: () => 1, c: [undefined, NaN] }, '{"c":[null,null]}'],
  ['nothing but toJSON', { toJSON: () => undefined }, 'null'],
])('writes %s wherever it stands', (_, value, json) => expect(stringifyJson(value)).toBe(json));

it('writes a command as any other value is written', () => {
  const raw = fc.jsonValue({ maxDepth: 1 }).map((value) => new RawJson(JSON.stringify(value)));
  const time = fc.option(fc.date({ noInvalidDate: true }));
  const view = fc.record(
    {
      id: fc.uuid(),
      type: text,
      lane: fc.option(text),
      state: fc.constantFrom('queued', 'applied'),
      payload: raw,
      attempts: fc.nat(),
      history: raw,
      result: raw,
      resultOmitted: fc.constantFrom(true, undefined),
      error: raw,
      acceptedAt: time,
      finishedAt: time,
      nextAttemptAt: time,
      caller: text,
      originalPayload: raw,
      actions: raw,
    },
    { noNullPrototype: true },
  );
  fc.assert(
    fc.property(view, (one) => expect(commandJson(one as never)).toBe(stringifyJson(one))),
    { seed: 1 },
  );
});

it('sends an array that Postgres reads back as it was', async () => {
  const db = await createDatabase('');
  const arrays = fc.array(fc.oneof(text, fc.integer(), fc.boolean(), fc.constantFrom(null, undefined)));
  await fc.assert(
    fc.asyncProperty(arrays, async (array) => {
      const [{ json }] = await db.sql('select to_json($1::text[])::text as json', [parameterOf(array)]);
      expect(JSON.parse(json)).toEqual(array.map((element) => element?.toString() ?? null));
    }),
    { seed: 1, numRuns: 300 },
  );
});

it('makes ids of version 7 that rise, though the clock stands still or goes back', () => {
  const now = Date.now();
  const clock = jest.spyOn(Date, 'now').mockReturnValue(now);
  const ids = Array.from({ length: 5000 }, timeOrderedUuid);
  clock.mockReturnValue(now - 1000);
  ids.push(timeOrderedUuid());
  clock.mockRestore();

  const form = /^[\da-f]{8}-[\da-f]{4}-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;
  expect(ids.filter((id) => !form.test(id))).toEqual([]);
  expect(parseInt(ids[0]!.replace('-', '').slice(0, 12), 16)).toBe(now);
  const beginnings = ids.map((id) => id.slice(0, 18));
  expect([...new Set(beginnings)].sort()).toEqual(beginnings);
});

it('remembers only so many headers, and no long one', () => {
  const parsed = remembering((header) => ({ header }));
  const first = parsed('wait=1');
  expect(parsed('wait=1')).toBe(first);
  const long = 'x'.repeat(1000);
  expect(parsed(long)).toEqual({ header: long });
  expect(parsed(long)).not.toBe(parsed(long));
  for (let n = 0; n < 1000; n++) parsed(`other ${n}`);
  expect(parsed('wait=1')).not.toBe(first);
});
