import { LanewayError, validationFailed } from '#errors';
import type { Json, JsonObject } from '#json';
import type { Property } from '#model';
import { CREATED } from '../apply-row-write.js';
import { hasKey, keyAmong } from '../check-row-write.js';
import { rowNotFound } from '../guard.js';
import { writtenValues } from './check-member.js';
import {
  foreignKeyTo,
  isSameValue,
  NO_SUPPLY,
  nullForeignKey,
  reversed,
  type Supply,
  withSupply,
} from './foreign-keys.js';
import { link, unlink } from './links.js';
import {
  isConditional,
  joinToDependents,
  joinToPrincipal,
  type Member,
  placedError,
  type Related,
} from './member.js';
import { directKey, payloadOf, restatedProperties } from './plain-write.js';
import { identityOf, type Row, type RowStore } from './row-store.js';

export interface Saved extends Row {
  readonly isNew: boolean;
  /** The entities that were given inside it, by navigation, as they were saved. */
  readonly nested: JsonObject;
}

export function entityOf({ values, nested }: Saved): JsonObject {
  return { ...values, ...nested };
}

/** Writes an entity with all that is nested in it: first what it refers to, then itself, then what refers to it. */
export class EntitySaver {
  constructor(
    private readonly store: RowStore,
    private readonly verb: 'update' | 'replace',
  ) {}

  /** Gives nothing for a delete. */
  async apply(member: Member): Promise<Saved | undefined> {
    const existing = await this.locate(member, NO_SUPPLY);
    if (member.intent !== 'delete') return this.save(member, existing, NO_SUPPLY);
    await this.delete(member, existing);
    return undefined;
  }

  /** The row that a member stands for. Undefined where it is to be created. */
  private locate(member: Member, supply: Supply): Promise<Row | undefined> {
    const { set, intent, address } = member;
    return placing(member, async () => {
      if (intent === 'create') return undefined;
      const key = directKey(member);
      // A write by key is judged by its own rule, and needs no right to read.
      const isWritten = intent === 'update' || intent === 'delete';
      if (key && isWritten && restatedProperties(member).length === 0) return { set, values: key };
      if (address) {
        const row = await this.store.at(address);
        if (row) return row;
        throw missing(member);
      }
      const values = withSupply(set, member.values, supply);
      if (!hasKey(set, values)) return undefined;
      const [row] = await this.store.find(set, { key: values });
      // A new row under a number of the caller's choice would collide with one that the database gives later.
      if (!row && set.key.some(isNumberedByDatabase)) throw missing(member);
      return row;
    });
  }

  private delete(member: Member, row: Row | undefined): Promise<Row> {
    const { set } = member;
    return placing(member, () => {
      if (!row) throw rowNotFound(set);
      return this.store.write(set, 'delete', payloadOf(member, keyAmong(set, row.values), undefined));
    });
  }

  private async save(member: Member, existing: Row | undefined, inherited: Supply): Promise<Saved> {
    const nested: JsonObject = {};
    const keep = ({ navigation, isByReference, isDelta }: Related, entities: readonly Saved[]): void => {
      const all: Json[] = entities.map(entityOf);
      const name = isDelta ? `${navigation.name}@delta` : navigation.name;
      if (!isByReference) nested[name] = navigation.isCollection ? all : (all[0] ?? null);
    };

    const supplies = [inherited];
    for (const related of member.related.filter(({ navigation }) => joinToPrincipal(navigation))) {
      const [principal] = related.members;
      const saved = principal && (await this.apply(principal));
      supplies.push(await placing(member, () => supplyOf(related, saved)));
      keep(related, saved ? [saved] : []);
    }
    const row = await placing(member, () => this.writeOwn(member, existing, supplies));
    const saved = { ...row, nested, isNew: !existing || row.values[CREATED] === true };
    for (const related of member.related.filter(({ navigation }) => !joinToPrincipal(navigation))) {
      keep(related, await this.saveChildren(saved, related));
    }
    return saved;
  }

  private async writeOwn(
    member: Member,
    existing: Row | undefined,
    supplies: readonly Supply[],
  ): Promise<Row> {
    const { set, intent, precondition } = member;
    const given = existing ? writtenValues(member) : member.values;
    const values = supplies.reduce((soFar, supply) => withSupply(set, soFar, supply), given);
    if (!existing) {
      if (precondition?.ifMatch !== undefined && intent === 'merge') throw rowNotFound(set);
      return this.store.write(set, 'create', payloadOf(member, directKey(member), values));
    }

    const isChanged = (name: string, value: Json | undefined): boolean =>
      !isSameValue(set.properties.get(name), value, existing.values[name]);
    const altered = restatedProperties(member).filter((name) => isChanged(name, member.values[name]));
    if (altered.length > 0) {
      throw validationFailed(
        altered.map((name) => ({ code: 'ReadOnlyProperty', message: `${name} is read-only.`, target: name })),
      );
    }
    // An entity that is only named is not written, unless a relationship changes its foreign key.
    const isDescribed =
      intent === 'update' || Object.keys(given).some((name) => !set.key.some((part) => part.name === name));
    const changes = Object.entries(values).some(([name, value]) => isChanged(name, value));
    if (!isDescribed && !changes && !isConditional(member) && !member.isChecked) return existing;
    return this.store.write(
      set,
      isDescribed ? this.verb : 'update',
      payloadOf(member, keyAmong(set, existing.values), values),
    );
  }

  private async saveChildren(parent: Saved, related: Related): Promise<Saved[]> {
    const { navigation, members } = related;
    const { join, target } = navigation;
    const pairs = joinToDependents(navigation)?.pairs ?? [];
    const supply = { values: members.length > 0 ? foreignKeyTo(parent, pairs) : {}, overrides: parent.isNew };
    const from = { row: parent, navigation };
    const isRelated = async (row: Row): Promise<boolean> =>
      (await this.store.find(target, { from, key: row.values })).length > 0;

    const located = new Map<Member, Row | undefined>();
    // What leaves goes first, since what comes may need its unique values.
    if (related.isComplete && !parent.isNew) {
      for (const member of members) located.set(member, await this.locate(member, supply));
      const kept = new Set([...located.values()].flatMap((row) => (row ? identityOf(row) : [])));
      for (const row of await this.store.find(target, { from })) {
        if (!kept.has(identityOf(row))) await unlink(this.store, parent, related, row);
      }
    }

    const saved: Saved[] = [];
    for (const member of members) {
      // In its turn, because an earlier entry of a delta may have removed the row with this key.
      const row = located.has(member) ? located.get(member) : await this.locate(member, supply);
      if (member.intent === 'unlink' || member.intent === 'delete') {
        await placing(member, async () => {
          if (!row || !(await isRelated(row)))
            throw new LanewayError('NotFound', `${navigation.name} has no row with this key.`);
          if (member.precondition && member.intent === 'unlink')
            await this.writeOwn({ ...member, values: {} }, row, []);
          if (member.intent === 'unlink' || join.kind === 'link')
            await unlink(this.store, parent, related, row);
        });
        if (member.intent === 'delete') await this.delete(member, row);
        continue;
      }
      const child = await this.save(member, row, supply);
      if (join.kind === 'link' && (child.isNew || !(await isRelated(child)))) {
        await placing(member, () => link(this.store, parent, join, child));
      }
      saved.push(child);
    }
    return saved;
  }
}

function isNumberedByDatabase({ hasDefault, type }: Property): boolean {
  return hasDefault && type.edm.startsWith('Edm.Int');
}

/** A 404 is about the URL, or about what was to be removed. Anything else is a fault of the body. */
function missing({ set, at, intent }: Member): LanewayError {
  if (at === '' || intent !== 'merge') return rowNotFound(set);
  return new LanewayError('InvalidReference', `${set.name} has no such row.`);
}

/** What a to-one navigation gives its own entity's foreign key. */
function supplyOf({ navigation }: Related, principal: Saved | undefined): Supply {
  const pairs = joinToPrincipal(navigation)?.pairs ?? [];
  if (principal) return { values: foreignKeyTo(principal, reversed(pairs)), overrides: principal.isNew };
  const values = nullForeignKey(pairs.map(({ from }) => from));
  if (values) return { values, overrides: false };
  throw new LanewayError('NotNullViolation', `${navigation.name} must not be null.`, {
    target: navigation.name,
  });
}

async function placing<Result>({ at }: Member, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw placedError(at, error);
  }
}
