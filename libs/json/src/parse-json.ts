import { parse as parseKeepingDigits } from 'lossless-json';
import { LanewayError } from '#errors';
import { ExactNumber, type Json } from './json-value.js';

// Any decimal of up to 15 digits survives a double. More digits, or a long exponent, may not.
const MAY_ROUND = /\d[\d.]{15}|\d[eE][+-]?\d{3}/;
const UNSTORABLE = /[\0\p{Surrogate}]/u;

/** Parses JSON that is known to be well formed, such as the journal's, keeping every digit. */
export function parseJson(text: string): Json {
  if (!MAY_ROUND.test(text)) return JSON.parse(text) as Json;
  return parseKeepingDigits(text, null, {
    parseNumber: (digits) => (MAY_ROUND.test(digits) ? new ExactNumber(digits) : Number(digits)),
    onDuplicateKey: ({ newValue }) => newValue,
  }) as Json;
}

/** Parses a caller's JSON, keeping every digit, and refuses what could not be stored faithfully. */
export function parseUntrustedJson(text: string, maxDepth: number): Json {
  let rounded: Json;
  try {
    rounded = JSON.parse(text) as Json;
  } catch (error) {
    throw new LanewayError('MalformedJson', `The body is not valid JSON: ${(error as Error).message}.`);
  }
  checkStorable(rounded, [], maxDepth);
  return MAY_ROUND.test(text) ? parseJson(text) : rounded;
}

/** Whether Postgres can hold this text: it has no NUL, and UTF-8 has no lone surrogate. */
export function isStorableText(text: string): boolean {
  return !UNSTORABLE.test(text);
}

/** Puts the replacement character where the text is not storable. For messages, never for users' data. */
export function toStorableText(text: string): string {
  return text.replace(new RegExp(UNSTORABLE, 'gu'), '\uFFFD');
}

function checkStorable(value: Json, path: string[], maxDepth: number): void {
  if (typeof value === 'string' && !isStorableText(value)) {
    throw unstorable(path, 'holds a NUL or a lone surrogate, which Postgres cannot store');
  }
  if (typeof value !== 'object' || value === null) return;
  if (path.length >= maxDepth) {
    throw new LanewayError(
      'LimitExceeded',
      `The JSON is nested deeper than ${maxDepth} levels (limits.nesting).`,
    );
  }
  for (const key of Object.keys(value)) {
    if (key === '__proto__') throw unstorable(path, "has a key named '__proto__', which is not allowed");
    checkStorable(key, path, maxDepth);
    path.push(key);
    checkStorable((value as Record<string, Json>)[key] ?? null, path, maxDepth);
    path.pop();
  }
}

function unstorable(path: readonly string[], reason: string): LanewayError {
  const target = path.length > 0 ? path.join('/') : undefined;
  return new LanewayError('InvalidValue', `${target ?? 'The JSON'} ${reason}.`, { target });
}
