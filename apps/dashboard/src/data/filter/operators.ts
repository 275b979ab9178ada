import { literal } from '#client';
import type { Kind, Property } from '../sets.js';

export interface Operator {
  readonly id: string;
  readonly name: string;
  readonly takesValue: boolean;
  readonly write: (path: string, value: string) => string;
}

const operator = (
  id: string,
  name: string,
  write: Operator['write'] = (path, value) => `${path} ${id} ${value}`,
): Operator => ({
  id,
  name,
  takesValue: true,
  write,
});
const test = (id: string, name: string, write: Operator['write']): Operator => ({
  id,
  name,
  takesValue: false,
  write,
});

const EQUALITY = [operator('eq', 'is'), operator('ne', 'is not')];
const AMOUNT = [
  operator('gt', 'is more than'),
  operator('ge', 'is at least'),
  operator('lt', 'is less than'),
  operator('le', 'is at most'),
];
const MOMENT = [
  operator('ge', 'is on or after'),
  operator('gt', 'is after'),
  operator('lt', 'is before'),
  operator('le', 'is on or before'),
];
const TEXT = [
  operator('contains', 'contains', (path, value) => `contains(tolower(${path}),tolower(${value}))`),
  ...EQUALITY,
  operator('startswith', 'starts with', (path, value) => `startswith(${path},${value})`),
  operator('endswith', 'ends with', (path, value) => `endswith(${path},${value})`),
];
const NULLNESS = [
  test('null', 'is null', (path) => `${path} eq null`),
  test('notNull', 'is not null', (path) => `${path} ne null`),
];
const HAS = operator('has', 'has', (path, value) => `${path}/any(_item:_item eq ${value})`);
const EMPTINESS = [
  test('empty', 'is empty', (path) => `not ${path}/any()`),
  test('notEmpty', 'is not empty', (path) => `${path}/any()`),
];

const BY_KIND: Readonly<Record<Kind, readonly Operator[]>> = {
  text: TEXT,
  number: [...EQUALITY, ...AMOUNT],
  duration: [...EQUALITY, ...AMOUNT],
  date: [...EQUALITY, ...MOMENT],
  time: [...EQUALITY, ...MOMENT],
  instant: [...MOMENT, ...EQUALITY],
  boolean: EQUALITY,
  choice: EQUALITY,
  guid: EQUALITY,
  binary: [],
  json: [],
};

/** The likeliest first. */
export function operatorsFor({ kind, isList, nullable }: Property): Operator[] {
  const comparisons = BY_KIND[kind];
  if (isList) return comparisons.length > 0 ? [HAS, ...EMPTINESS] : EMPTINESS;
  return nullable || comparisons.length === 0 ? [...comparisons, ...NULLNESS] : [...comparisons];
}

interface Spelling {
  readonly pattern: RegExp;
  readonly expected: string;
  readonly write?: (text: string) => string;
}

// OData writes these bare, so only text that fits the pattern may go into a filter.
const SPELLINGS: Readonly<Partial<Record<Kind, Spelling>>> = {
  number: { pattern: /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i, expected: 'a number, such as 12.5' },
  boolean: { pattern: /^(true|false)$/, expected: 'true or false' },
  guid: { pattern: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i, expected: 'a UUID' },
  date: { pattern: /^\d{4,}-\d\d-\d\d$/, expected: 'a date' },
  time: { pattern: /^\d\d:\d\d(:\d\d(\.\d+)?)?$/, expected: 'a time' },
  instant: {
    pattern: /^\d{4,}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?$/,
    expected: 'a date and a time, in UTC',
    write: (text) => `${text}Z`,
  },
  duration: {
    pattern: /^-?P[\dDTHMS.]+$/,
    expected: 'a duration, such as PT3M30S',
    write: (text) => `duration'${text}'`,
  },
};

/** What the text should have been, where it does not fit the property's type. */
export function expectedOf(text: string, { kind }: Property): string | undefined {
  const spelling = SPELLINGS[kind];
  return spelling && !spelling.pattern.test(text.trim()) ? spelling.expected : undefined;
}

/** For text that fits. */
export function literalOf(text: string, { kind }: Property): string {
  const spelling = SPELLINGS[kind];
  return spelling ? (spelling.write ?? String)(text.trim()) : literal(text);
}
