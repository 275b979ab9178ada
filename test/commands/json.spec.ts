import fc from 'fast-check';
import { forUserCode } from '#commands';
import { parseJson, parseUntrustedJson, stringifyJson } from '#json';

describe('JSON', () => {
  it.each([
    '9007199254740993',
    '-0.1234567890123456789012',
    '1e400',
    '1E-400',
    '[{"a":12345678901234567890.50}]',
  ])('keeps every digit of %s', (text) => expect(stringifyJson(parseUntrustedJson(text, 64))).toBe(text));

  it('reads back whatever it writes', () => {
    const same = (value: unknown) =>
      expect(JSON.parse(stringifyJson(parseJson(JSON.stringify(value))))).toEqual(
        JSON.parse(JSON.stringify(value)),
      );
    fc.assert(
      fc.property(
        fc.jsonValue().filter((value) => !JSON.stringify(value).includes('__proto__')),
        same,
      ),
      { seed: 1 },
    );
  });

  it.each([
    ['{"a":["x\\u0000"]}', /a\/0 holds a NUL/],
    ['{"\\ud800":1}', /lone surrogate/],
    ['{"a":{"__proto__":1}}', /__proto__/],
    ['[[[1]]]', /deeper than 2/],
    ['{"a":', /not valid JSON/],
  ])('refuses %s', (text, reason) => expect(() => parseUntrustedJson(text, 2)).toThrow(reason));

  it.each([
    ['9007199254740991', 9007199254740991],
    ['9007199254740993', 9007199254740993n],
    ['0.10000000000000001', 0.1],
    ['1.50000000000000000000', 1.5],
    ['0.1234567890123456789', '0.1234567890123456789'],
    ['1e400', '1e400'],
  ])('gives %s to a handler without rounding it', (text, value) =>
    expect(forUserCode(parseJson(text))).toBe(value),
  );
});
