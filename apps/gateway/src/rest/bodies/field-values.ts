import type { Limits } from '#config';
import { LanewayError } from '#errors';
import { isStorableText, type Json, type JsonObject, parseJson, parseUntrustedJson } from '#json';
import type { EdmType, EntitySet } from '#model';
import { excerpt } from '#odata';
import type { Field } from './field.js';

/** What the model expects in one place of a body. */
export interface Expected {
  readonly isCollection: boolean;
  readonly edm?: EdmType;
  /** For an object: what each of its members is. */
  readonly memberNamed?: (name: string) => Expected | undefined;
}

const UNKNOWN: Expected = { isCollection: false };
const NUMERIC = /^Edm\.(Int|Decimal|Double|Single)/;
const NUMBER = /^(?:\+|(-))?(?=\.?\d)(\d*)(?:\.(\d*))?(e[+-]?\d+)?$/i;
/** XML Schema's spellings, and a checkbox's. */
const BOOLEANS = new Map(
  Object.entries({ true: true, 1: true, on: true, false: false, 0: false, off: false }),
);

export function entityOf(set: EntitySet, isCollection = false): Expected {
  const memberNamed = (name: string): Expected | undefined => {
    const navigation = set.navigations.get(name);
    return navigation ? entityOf(navigation.target, navigation.isCollection) : set.properties.get(name)?.type;
  };
  return { isCollection, memberNamed };
}

/** The JSON that the fields of one name stand for. Text that is not of its type stays text, for the write to refuse. */
export function valueOf(fields: readonly [Field, ...Field[]], expected: Expected, limits: Limits): Json {
  const [field] = fields;
  const isListed = fields.length === 1 && !field.text?.trim();
  if (field.text === null && isListed) return null;
  if (expected.isCollection) {
    const each = { ...expected, isCollection: false };
    return (isListed ? field.parts : fields).map((item) => {
      const isInnerArray =
        item.parts.length > 0 && expected.edm !== undefined && expected.edm !== 'Edm.Untyped';
      return valueOf([item], isInnerArray ? expected : each, limits);
    });
  }
  if (fields.length > 1) throw invalid(field, 'is given more than once');
  if (field.parts.length > 0) return objectOf(field, expected, limits);
  return scalarOf(field, expected, limits);
}

export function objectOf({ parts }: Field, { memberNamed }: Expected, limits: Limits): JsonObject {
  const named = new Map<string, [Field, ...Field[]]>();
  for (const part of parts) {
    if (part.name === '__proto__' || !isStorableText(part.name))
      throw invalid(part, 'is not allowed as a name');
    if (!named.get(part.name)?.push(part)) named.set(part.name, [part]);
  }
  return Object.fromEntries(
    [...named].map(([name, fields]) => [name, valueOf(fields, memberNamed?.(name) ?? UNKNOWN, limits)]),
  );
}

function scalarOf(field: Field, { edm, memberNamed }: Expected, limits: Limits): Json {
  const text = field.text ?? '';
  if (!isStorableText(text)) throw invalid(field, 'holds a NUL, which Postgres cannot store');
  if (edm === 'Edm.String' || (edm === undefined && !memberNamed)) return text;
  const trimmed = text.trim();
  if (edm === 'Edm.Binary') return trimmed.replace(/\s/g, '');
  if (trimmed === '') return null;
  if (edm === 'Edm.Boolean') return BOOLEANS.get(trimmed.toLowerCase()) ?? trimmed;
  if (edm === 'Edm.Untyped') return jsonIn(field, limits);

  const number = NUMERIC.test(edm ?? '') ? NUMBER.exec(trimmed) : null;
  if (!number) return trimmed;
  const [, sign = '', whole = '', fraction, exponent = ''] = number;
  return parseJson(`${sign}${whole.replace(/^0+/, '') || '0'}${fraction ? `.${fraction}` : ''}${exponent}`);
}

function jsonIn(field: Field, { nesting }: Limits): Json {
  try {
    return parseUntrustedJson(field.text ?? '', nesting);
  } catch (error) {
    const isMalformed = error instanceof LanewayError && error.code === 'MalformedJson';
    throw isMalformed ? invalid(field, 'takes JSON text, in which a string has quotes') : error;
  }
}

function invalid({ name }: Field, problem: string): LanewayError {
  const target = excerpt(name);
  return new LanewayError('InvalidValue', `${target} ${problem}.`, { target });
}
