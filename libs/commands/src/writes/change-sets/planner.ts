import { LanewayError } from '#errors';
import { isJsonObject, type Json } from '#json';
import { isRequired, isUpsertable, type Navigation, type Property } from '#model';
import { addressedRows } from '#query';
import { isHandled, typeNameOf } from '../built-in.js';
import { jsonPatchRevision } from '../patches/json-patch.js';
import { mergeRevision } from '../patches/merge-patch.js';
import { readJsonPatch } from '../patches/read-json-patch.js';
import type { Precondition } from '../preconditions.js';
import type { Addresses, Target } from './addresses.js';
import { BodyReader } from './body-reader.js';
import type { Change } from './change.js';
import { checkRoute } from './check-route.js';
import { boundProperties, type Intent, isConditional, type Member, type Related } from './member.js';
import type { Operation, SaveOperation } from './operation.js';
import { rowWriteOf } from './plain-write.js';
import { actionAt, planAction, planHandler } from './plan-handler.js';
import { planReferences } from './plan-references.js';

/** Binds the changes of one change set to the model, in their order. It does no I/O. */
export class Planner {
  private readonly reader: BodyReader;

  constructor(readonly addresses: Addresses) {
    this.reader = new BodyReader(addresses);
  }

  plan(change: Change): Operation {
    const { addresses } = this;
    const action = actionAt(addresses.definitions.model, change.url);
    if (action) return planAction(addresses, action, change);

    const target = addresses.resolve(change.url);
    checkRoute(target, change, addresses.dialect);
    const operation = this.planTarget(target, change);
    if (operation.kind !== 'save') return operation;

    const write = rowWriteOf(operation);
    if (write && isHandled(addresses.definitions, write) && !isConditional(write.member)) {
      const payload = {
        ...(write.key && { key: write.key }),
        ...(write.verb !== 'delete' && { values: write.member.values }),
      };
      return { ...planHandler(addresses, typeNameOf(write), payload), replaces: operation };
    }
    if (change.id !== undefined && operation.gives) addresses.name(change.id, operation.set);
    return operation;
  }

  private planTarget(target: Target, change: Change): Operation {
    const { set, navigation } = target.last;
    if (change.patch) return this.planPatch(target, change);
    if (target.suffix === '$each') return this.planEach(target, change);
    if (target.property) return this.planProperty(target, target.property, change);
    // To a REST client, deleting /Albums/1/Genres/2 takes the genre off the album.
    const unlinks =
      this.addresses.dialect === 'api' && change.method === 'DELETE' && navigation?.join.kind === 'link';
    if (navigation && (target.suffix === '$ref' || unlinks)) {
      const parent = parentOf(target, planReferences(this.reader, target, navigation, change));
      return save(target, [{ ...parent, precondition: preconditionOf(change) }]);
    }
    if (target.isCollection) return this.planCollection(target, change);
    if (change.method === 'DELETE') return save(target, [addressed(target, 'delete', change)]);

    const verb = change.method === 'PUT' ? 'replace' : 'update';
    const body = this.reader.entity(set, change.body, 'merge');
    const member = { ...addressed(target, 'update', change), values: body.values, related: body.related };
    return {
      ...save(target, [this.asUpsert(target, this.withoutIgnored(member, verb))]),
      verb,
      gives: 'entity',
    };
  }

  private planPatch(target: Target, { patch, ...change }: Change): Operation {
    if (change.method !== 'PATCH' || target.isCollection || target.suffix)
      throw new LanewayError('UnsupportedMediaType', 'A patch document is for a PATCH of one entity.');
    const { limits } = this.addresses.definitions.config;
    const operation = this.planTarget(target, patch === 'json' ? { ...change, body: {} } : change);
    if (operation.kind !== 'save') return operation;
    const revise =
      patch === 'json'
        ? jsonPatchRevision(readJsonPatch(change.body, limits), limits)
        : mergeRevision(operation.set, operation.members[0]?.values ?? {});
    return { ...operation, revise };
  }

  private planCollection(target: Target, { method, body }: Change): SaveOperation {
    const { set, navigation } = target.last;
    const members =
      method === 'POST'
        ? [this.reader.entity(set, body, 'create')]
        : this.reader.delta(set, isJsonObject(body) ? body.value : undefined, 'value');
    const gives = method === 'POST' ? (navigation ? 'child' : 'entity') : undefined;
    if (navigation) return { ...save(target, [parentOf(target, partOf(navigation, members))]), gives };
    // What leaves a set is deleted.
    const ofSet = members.map((member): Member =>
      member.intent === 'unlink' ? { ...member, intent: 'delete' } : member,
    );
    return { ...save(target, ofSet), gives };
  }

  private planEach(target: Target, { method, body, url }: Change): Operation {
    const { set, navigation } = target.last;
    const { definitions, caller, dialect } = this.addresses;
    // Bound now, so that a faulty filter is refused before it is stored.
    if (target.from === undefined) addressedRows(definitions.model, definitions.config, caller, dialect, url);
    const member: Member =
      method === 'DELETE'
        ? { set, intent: 'delete', at: '', values: {}, related: [] }
        : { ...this.reader.entity(set, body, 'merge'), intent: 'update' };
    return { kind: 'each', url, member, parent: navigation && parentOf(target, partOf(navigation, [])) };
  }

  private planProperty(target: Target, property: Property, change: Change): Operation {
    const member = (value: Json): Member => ({
      ...addressed(target, 'update', change),
      values: { [property.name]: value },
    });
    const value =
      change.method === 'DELETE' ? (property.type.isCollection ? [] : null) : valueIn(target, change.body);
    if (change.method === 'POST') return { kind: 'append', member: member([value]), property };
    return { ...save(target, [member(value)]), gives: 'entity', property };
  }

  /** OData has a PUT's read-only values ignored, so that a client can send back what it read. */
  private withoutIgnored(member: Member, verb: SaveOperation['verb']): Member {
    if (verb !== 'replace' || this.addresses.dialect !== 'v4') return member;
    const kept = Object.entries(member.values).filter(([name]) => {
      const property = member.set.properties.get(name);
      return !property?.readOnly || member.set.key.includes(property);
    });
    return { ...member, values: Object.fromEntries(kept) };
  }

  /** OData creates a row that is not there, unless the database gives the keys or the values would not do for one. */
  private asUpsert({ steps, from }: Target, member: Member): Member {
    const { set, values, precondition } = member;
    if (steps.length > 1 || from !== undefined || precondition?.ifMatch !== undefined) return member;
    if (precondition?.ifNoneMatch === '*') return { ...member, intent: 'create' };

    const { addresses } = this;
    const given = new Set([
      ...set.key.map(({ name }) => name),
      ...Object.keys(values),
      ...boundProperties(member),
    ]);
    const upsert =
      addresses.dialect === 'v4' &&
      isUpsertable(set) &&
      [...set.properties.values()].every((property) => !isRequired(property) || given.has(property.name)) &&
      addresses.may('create', set) &&
      !isHandled(addresses.definitions, { set, verb: 'create' });
    return { ...member, upsert };
  }
}

// These two name the members that callers set later: Node 20 is slow over a spread that adds one.
function save({ last }: Target, members: readonly Member[]): SaveOperation {
  return { kind: 'save', members, verb: 'update', set: last.set, gives: undefined };
}

function addressed(target: Target, intent: Intent, change: Change): Member {
  return {
    set: target.last.set,
    intent,
    at: '',
    address: target,
    values: {},
    related: [],
    precondition: preconditionOf(change),
    upsert: undefined,
  };
}

function preconditionOf({ ifMatch, ifNoneMatch }: Change): Precondition | undefined {
  return (ifMatch ?? ifNoneMatch) === undefined ? undefined : { ifMatch, ifNoneMatch };
}

function partOf(navigation: Navigation, members: readonly Member[]): Related {
  return { navigation, members, isComplete: false, isByReference: false };
}

/** The entity before the path's last navigation. */
function parentOf({ steps, from, last }: Target, related: Related): Member {
  const address = { steps: steps.slice(0, -1), from };
  return {
    set: (address.steps.at(-1) ?? last).set,
    intent: 'merge',
    at: '',
    address,
    values: {},
    related: [related],
  };
}

function valueIn({ suffix }: Target, body: Json | undefined): Json {
  const value = suffix === '$value' ? body : isJsonObject(body) ? body.value : undefined;
  if (value === undefined)
    throw new LanewayError('BadRequest', 'The body of a single property is { "value": … }.');
  return value;
}
