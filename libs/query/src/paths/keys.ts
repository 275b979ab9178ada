import { LanewayError } from '#errors';
import { ExactNumber, type Json, type JsonObject, stringifyJson } from '#json';
import type { EntitySet, Property } from '#model';
import { type Argument, excerpt, type Expression, literalTypeOf, type ParseContext } from '#odata';
import { familyOf, spells } from '../types/families.js';

const SMALL_INTEGER = /^\d{1,15}$/;
const MIDNIGHT = /T00:00(?::00(?:\.0+)?)?Z$/;

/** The key in `(7)`, `(ID=7)` or `(A=1,B=2)`. */
export function keyFromPredicate(
  set: EntitySet,
  predicate: readonly Argument[],
  context: ParseContext,
  aliases?: ReadonlyMap<string, Expression>,
): JsonObject {
  const entries = matchKey(set, predicate).map(([property, written]) => {
    const [step] = written.kind === 'path' && written.steps.length === 1 ? written.steps : [];
    const value = (step?.kind === 'name' && aliases?.get(step.name)) || written;
    return [property.name, keyValue(set, property, literalText(set, property, value, context))];
  });
  return Object.fromEntries(entries) as JsonObject;
}

/** The key in `/7`, or in `/1/2` for a key of two properties. */
export function keyFromSegments(set: EntitySet, segments: readonly string[]): JsonObject {
  if (set.key.length === 0 || segments.length < set.key.length) throw wrongKey(set);
  return Object.fromEntries(
    set.key.map((property, index) => [property.name, keyValue(set, property, segments[index] ?? '')]),
  );
}

/** Each key property, with the value that a key predicate gives it. */
export function matchKey(set: EntitySet, predicate: readonly Argument[]): [Property, Expression][] {
  if (set.key.length === 0 || predicate.length !== set.key.length) throw wrongKey(set);
  return set.key.map((property) => {
    const given = predicate.find(({ name }) => name === property.name || (!name && set.key.length === 1));
    if (!given) throw wrongKey(set);
    return [property, given.value];
  });
}

/** The value of a key property, as a URL spells it without quotes. */
export function keyText(value: Json | undefined): string {
  return typeof value === 'string' ? value : stringifyJson(value);
}

function literalText(set: EntitySet, property: Property, value: Expression, context: ParseContext): string {
  const family = familyOf(property.type);
  if (value.kind === 'boolean' && family === 'boolean') return String(value.value);
  if (value.kind === 'enum' && property.type.enum) return context.values[value.slot] ?? '';
  if (value.kind === 'literal') {
    // Before OData 4, a date was written as its midnight.
    if (family === 'date' && context.dialect !== 'v4')
      return (context.values[value.slot] ?? '').replace(MIDNIGHT, '');
    const isQuoted = value.type === 'Edm.String';
    const fits = family === 'text' ? isQuoted || value.type === 'Edm.Guid' : family !== 'number' || !isQuoted;
    if (fits) return context.values[value.slot] ?? '';
  }
  throw wrongValue(set, property, family === 'text' ? ", written in single quotes: ('…')" : '');
}

function keyValue(set: EntitySet, property: Property, text: string): Json {
  const family = familyOf(property.type);
  if (family === 'number' && SMALL_INTEGER.test(text)) return Number(text);
  if (!spells(text, property.type)) throw wrongValue(set, property, `, which '${excerpt(text)}' is not`);
  if (family === 'boolean') return text.toLowerCase() === 'true';
  if (family !== 'number' || literalTypeOf(text) === 'Edm.Double') return text;
  const digits = text.replace(/^\+?(-?)0*(?=\d)/, '$1');
  return /^-?\d{1,15}$/.test(digits) ? Number(digits) : new ExactNumber(digits);
}

function wrongValue(set: EntitySet, { name, type }: Property, detail: string): LanewayError {
  const message = `The key ${name} of ${set.name} is an ${type.edm}${detail}.`;
  return new LanewayError('InvalidKey', message, { target: name });
}

function wrongKey({ name, key }: EntitySet): LanewayError {
  const message =
    key.length === 0
      ? `${name} has no key, so its rows have no addresses.`
      : `The key of ${name} is (${key.map((property) => `${property.name}=…`).join(',')}).`;
  return new LanewayError('InvalidKey', message, { target: 'path' });
}
