import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { ErrorDetail } from '#errors';
import { ExactNumber, isJsonObject, type Json } from '#json';

export type Checked =
  { readonly value: unknown; readonly details?: never } | { readonly details: ErrorDetail[] };

/** Puts a value to one of the user's Standard Schemas, and gives its output or every bad field. */
export async function checkBySchema(schema: StandardSchemaV1, value: unknown): Promise<Checked> {
  const result = await schema['~standard'].validate(value);
  return result.issues ? { details: result.issues.map(detailOfIssue) } : { value: result.value };
}

export function detailOfIssue({ path = [], message }: StandardSchemaV1.Issue): ErrorDetail {
  const target = path.map((step) => String(typeof step === 'object' ? step.key : step)).join('/');
  const sentence = /[.!?]$/.test(message) ? message : `${message}.`;
  if (target === '') return { code: 'InvalidValue', message: sentence };
  return { code: 'InvalidValue', message: `${target}: ${sentence}`, target };
}

const DIGITS_OF_A_DOUBLE = 17;

/**
 * JSON as the user's code gets it. A number that a double would round keeps its digits:
 * an integer as a `bigint`, anything else as a string.
 */
export function forUserCode(value: Json): unknown {
  if (value instanceof ExactNumber) return nearestPrimitive(value.text);
  if (Array.isArray(value)) return value.map(forUserCode);
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, forUserCode(member)]));
}

function nearestPrimitive(text: string): number | bigint | string {
  const number = Number(text);
  if (/^-?\d{1,1000}$/.test(text)) return Number.isSafeInteger(number) ? number : BigInt(text);
  const digits = text.replace(/e.*|\D/gi, '');
  const [first, last] = [digits.search(/[1-9]/), digits.split('').findLastIndex((digit) => digit !== '0')];
  if (first < 0) return number;
  return Number.isFinite(number) && number !== 0 && last - first < DIGITS_OF_A_DOUBLE ? number : text;
}
