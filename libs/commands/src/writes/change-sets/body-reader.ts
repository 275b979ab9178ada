import { LanewayError } from '#errors';
import { isJsonObject, type Json, type JsonObject } from '#json';
import { type EntitySet, isAnnotation, type Navigation } from '#model';
import type { Addresses } from './addresses.js';
import { type Member, type Related, under } from './member.js';
import { RowBudget } from './row-budget.js';

/** Whether an entity in a body is new unless it has an id, or may also be found by its key. */
type Reading = 'create' | 'merge';

const RELATIONSHIP = /^([^@]+)(?:@(?:odata\.)?(?:bind|delta))?$/;
const OLD_DELTA = /\$(deletedEntity|link|deletedLink)$/;

/** Control information may leave out its `odata.` prefix. */
export function controlOf(body: JsonObject, term: string, property = ''): Json | undefined {
  const [long, short] = [`${property}@odata.${term}`, `${property}@${term}`];
  return Object.hasOwn(body, long) ? body[long] : Object.hasOwn(body, short) ? body[short] : undefined;
}

function malformed(at: string, problem: string): LanewayError {
  return new LanewayError('BadRequest', `${at || 'The body'} ${problem}.`, { target: at || undefined });
}

/** Reads the entities in the bodies of one change set. Their values are checked elsewhere. */
export class BodyReader {
  private readonly budget: RowBudget;

  constructor(private readonly addresses: Addresses) {
    this.budget = new RowBudget(addresses.definitions.config.limits);
  }

  /** The entity that a body is, with all that is nested in it. */
  entity(set: EntitySet, body: Json | undefined, reading: Reading, at = ''): Member {
    if (!isJsonObject(body)) throw malformed(at, `must be a JSON object of ${set.name}'s properties`);
    this.budget.spend(1);
    if (Object.keys(body).some(isAnnotation)) this.checkType(set, body, at);
    const values: JsonObject = {};
    const navigations = new Set<Navigation>();
    for (const name of Object.keys(body)) {
      const value = body[name] ?? null;
      if (set.properties.has(name)) {
        values[name] = value;
        continue;
      }
      const [, subject] = RELATIONSHIP.exec(name) ?? [];
      const navigation = set.navigations.get(subject ?? '');
      if (navigation) navigations.add(navigation);
      else if (subject !== undefined || !isAnnotation(name)) values[name] = value;
    }
    const related = [...navigations].map((navigation) => this.related(navigation, body, reading, at));
    return { set, intent: reading, at, values, related };
  }

  /** The entities of a delta: each is merged, or is marked `@removed`. */
  delta(set: EntitySet, list: Json | undefined, at: string): Member[] {
    return this.list(list, at, (body, place) => {
      const member = this.nested(set, body, 'merge', place);
      const removed = isJsonObject(body) ? controlOf(body, 'removed') : undefined;
      if (removed === undefined) return member;
      if (!isJsonObject(removed)) throw malformed(under(place, '@removed'), 'must be an object');
      return { ...member, related: [], intent: removed.reason === 'deleted' ? 'delete' : 'unlink' };
    });
  }

  reference(set: EntitySet, id: Json | undefined, at: string): Member {
    this.budget.spend(1);
    return { set, intent: 'merge', at, address: this.addresses.entity(id, set, at), values: {}, related: [] };
  }

  list(list: Json | undefined, at: string, read: (item: Json, at: string) => Member): Member[] {
    if (!Array.isArray(list)) throw malformed(at, 'must be an array');
    return list.map((item, index) => read(item, under(at, index)));
  }

  private related(navigation: Navigation, body: JsonObject, reading: Reading, parent: string): Related {
    const { name, target, isCollection } = navigation;
    this.addresses.require(target);
    const at = under(parent, name);
    const inline = Object.hasOwn(body, name) ? body[name] : undefined;
    const [bind, delta] = [controlOf(body, 'bind', name), controlOf(body, 'delta', name)];
    if (delta !== undefined && (!isCollection || inline !== undefined)) {
      throw malformed(`${at}@delta`, 'is for a collection that is not also given whole');
    }
    if (!isCollection && inline !== undefined && bind !== undefined)
      throw malformed(at, 'is both given and bound');

    const read = (
      value: Json | undefined,
      place: string,
      one: (item: Json, at: string) => Member,
    ): Member[] => {
      if (value === undefined) return [];
      if (isCollection) return this.list(value, place, one);
      return value === null ? [] : [one(value, place)];
    };
    const members = [
      ...read(inline, at, (item, place) => this.nested(target, item, reading, place, false)),
      ...read(bind, `${at}@odata.bind`, (id, place) => this.reference(target, id, place)),
      ...(delta === undefined ? [] : this.delta(target, delta, `${at}@delta`)),
    ];
    // A collection that was read with a next link is not all there is, and must not remove the rest.
    const isWhole = inline !== undefined && controlOf(body, 'nextLink', name) === undefined;
    return {
      navigation,
      members,
      isComplete: isWhole || !isCollection,
      isByReference: inline === undefined && delta === undefined,
      isDelta: isCollection && !isWhole,
    };
  }

  private nested(set: EntitySet, body: Json, reading: Reading, at: string, mayBeRemoved = true): Member {
    const control = (term: string): Json | undefined =>
      isJsonObject(body) ? controlOf(body, term) : undefined;
    if (!mayBeRemoved && control('removed') !== undefined)
      throw malformed(at, 'may be @removed only in a @delta');
    const [id, etag, context] = [control('id') ?? undefined, control('etag'), control('context')];
    if (typeof context === 'string' && OLD_DELTA.test(context)) {
      throw new LanewayError('NotImplemented', 'Deltas are taken in the form of OData 4.01, with @removed.', {
        target: at,
      });
    }
    const member = this.entity(set, body, id === undefined ? reading : 'merge', at);
    return {
      ...member,
      address: id === undefined ? undefined : this.addresses.entity(id, set, under(at, '@id')),
      precondition: typeof etag === 'string' && member.intent === 'merge' ? { ifMatch: etag } : undefined,
    };
  }

  private checkType(set: EntitySet, body: JsonObject, at: string): void {
    const stated = controlOf(body, 'type');
    const own = `${this.addresses.definitions.model.namespace}.${set.typeName}`;
    if (stated === undefined || (typeof stated === 'string' && stated.split('#').at(-1) === own)) return;
    throw malformed(under(at, '@odata.type'), `must be '#${own}'`);
  }
}
