import { didYouMean, LanewayError } from '#errors';
import type { JsonObject } from '#json';
import type { EntitySet, Model, Navigation, Property } from '#model';
import {
  type Dialect,
  excerpt,
  type Expression,
  isFilterSegment,
  ParseContext,
  parseFilterSegment,
  parseKeyPredicate,
  segmentName,
  splitPath,
} from '#odata';
import { keyFromPredicate, keyFromSegments } from './keys.js';

/** A set, or a navigation from the entity before it, with whatever narrows it. */
export interface PathStep {
  readonly set: EntitySet;
  /** Absent in the first step. */
  readonly navigation?: Navigation;
  readonly key?: JsonObject;
  /** The conditions of `/$filter(…)` segments. */
  readonly filters: readonly Expression[];
}

export type PathSuffix = '$value' | '$ref' | '$count' | '$each';

/** What a URL's path addresses. */
export interface ResolvedPath {
  /** Every step but the last leads to one entity. */
  readonly steps: readonly PathStep[];
  readonly last: PathStep;
  /** Whether the last step leads to many entities. */
  readonly isCollection: boolean;
  readonly property?: Property;
  readonly suffix?: PathSuffix;
}

/** Which sets a caller may know about. */
export interface SetGuard {
  allows(set: EntitySet): boolean;
  /** Throws unless the set is allowed. */
  require(set: EntitySet): void;
}

export interface PathOptions {
  /** Asked about every set on the way, before anything is said about its members. */
  readonly guard?: SetGuard;
  /** Holds the values of the aliases, and takes those of the path's filters. */
  readonly context?: ParseContext;
  readonly aliases?: ReadonlyMap<string, Expression>;
  /** What the first segment stands for, where that is a reference such as `$1` in a batch. */
  readonly start?: PathStep;
}

const SUFFIXES: readonly string[] = ['$value', '$ref', '$count', '$each'];
const UNSUPPORTED_ROOTS: readonly string[] = ['$all', '$crossjoin', '$entity'];
const DEFAULT_LIMITS = { nesting: 64, expressionNodes: 2000 };

/** Binds a path to the model. `rawPath` is still percent-encoded, and has neither the root nor the query. */
export function resolvePath(
  model: Model,
  dialect: Dialect,
  rawPath: string,
  { guard, aliases, start, context = new ParseContext(dialect, DEFAULT_LIMITS) }: PathOptions = {},
): ResolvedPath {
  const segments = splitPath(rawPath);
  const { nesting } = context.limits;
  if (segments.length > nesting) {
    throw new LanewayError('LimitExceeded', `The path has more than ${nesting} segments (limits.nesting).`);
  }

  /** Takes the segment that names the set or navigation, and those after it that narrow it. */
  function takeStep(set: EntitySet, navigation?: Navigation): PathStep {
    guard?.require(set);
    const predicate = parseKeyPredicate(segments.shift() ?? '', context);
    const filters: Expression[] = [];
    let key = predicate && keyFromPredicate(set, predicate, context, aliases);
    if (key && navigation?.isCollection === false) {
      throw new LanewayError('InvalidKey', `${navigation.name} leads to one entity, so it takes no key.`);
    }
    for (let next = segments[0]; next !== undefined; next = segments[0]) {
      if (next === `${model.namespace}.${set.typeName}`) segments.shift();
      else if (key || navigation?.isCollection === false || SUFFIXES.includes(next)) break;
      else if (isFilterSegment(next)) filters.push(parseFilterSegment(segments.shift() ?? '', context));
      else key = keyFromSegments(set, segments.splice(0, set.key.length));
    }
    return { set, navigation, key, filters };
  }

  if (start) segments.shift();
  let last = start ?? takeStep(findSet(model, segmentName(segments[0] ?? ''), guard));
  const steps = [last];
  let property: Property | undefined;
  while (!property && segments[0] !== undefined && !SUFFIXES.includes(segments[0])) {
    const navigation = last.set.navigations.get(segmentName(segments[0]));
    if (navigation) steps.push((last = takeStep(navigation.target, navigation)));
    else property = findProperty(last.set, segments.shift() ?? '', guard);
  }

  const isCollection = !last.key && last.navigation?.isCollection !== false;
  const path = { steps, last, isCollection, property };
  const suffix = suffixesOf(path).find((allowed) => allowed === segments[0]);
  const surplus = segments[suffix ? 1 : 0];
  if (surplus === undefined) return { steps, last, isCollection, property, suffix };
  if (property && !suffix && !SUFFIXES.includes(surplus) && hasParts(property)) {
    throw new LanewayError('NotImplemented', `The parts of ${property.name} have no addresses of their own.`);
  }
  const before =
    suffix ?? property?.name ?? `${isCollection ? 'a collection' : 'one entity'} of ${last.set.name}`;
  throw new LanewayError('InvalidPath', `'${excerpt(surplus)}' cannot follow ${before}.`, { target: 'path' });
}

function suffixesOf({ property, isCollection }: ResolvedPath): PathSuffix[] {
  if (property) return property.type.isCollection ? ['$count'] : ['$value'];
  return isCollection ? ['$count', '$ref', '$each'] : ['$ref'];
}

function hasParts({ type }: Property): boolean {
  return type.isCollection || type.edm === 'Edm.Untyped';
}

function findSet(model: Model, name: string, guard?: SetGuard): EntitySet {
  const set = model.sets.get(name);
  if (set) return set;
  if (UNSUPPORTED_ROOTS.includes(name)) throw new LanewayError('NotImplemented', `${name} is not supported.`);
  const known = [...model.sets.values()].filter((other) => guard?.allows(other) ?? true);
  const hint = didYouMean(
    name,
    known.map((other) => other.name),
  );
  throw new LanewayError('UnknownSet', `There is no set '${excerpt(name)}'.${hint}`);
}

function findProperty(set: EntitySet, name: string, guard?: SetGuard): Property {
  const property = set.properties.get(name);
  if (property) return property;
  const message = `${set.name} has no property '${excerpt(name)}'.${didYouMean(name, memberNames(set, guard))}`;
  throw new LanewayError({ code: 'UnknownProperty', status: 404 }, message, { target: 'path' });
}

/** The names of the properties and navigations that a caller may be told about. */
export function memberNames(set: EntitySet, guard?: SetGuard): string[] {
  const navigations = [...set.navigations.values()].filter(({ target }) => guard?.allows(target) ?? true);
  return [...set.properties.keys(), ...navigations.map(({ name }) => name)];
}
