import type { Json } from '#json';
import type { EntitySet, Property } from '#model';
import type { CommandType } from '../../intake/command-type.js';
import type { Revision } from '../patches/merge-patch.js';
import type { Member } from './member.js';

/** What a change asks for, bound to the model. */
export type Operation = SaveOperation | EachOperation | AppendOperation | HandlerOperation;

export interface SaveOperation {
  readonly kind: 'save';
  readonly members: readonly Member[];
  /** How an entity that exists is written. */
  readonly verb: 'update' | 'replace';
  /** Its result: the first member's entity, the one that is created under that, or none. */
  readonly gives?: 'entity' | 'child';
  /** The set of that entity. */
  readonly set: EntitySet;
  /** The one property that the URL addresses. */
  readonly property?: Property;
  /** Gives the one member more values, which depend on its row. */
  readonly revise?: Revision;
}

/** The same update, or a delete, for every entity that a URL addresses. */
export interface EachOperation {
  readonly kind: 'each';
  readonly url: string;
  readonly member: Member;
  /** The entity whose collection it is. */
  readonly parent?: Member;
}

/** Adds an element to an array. */
export interface AppendOperation {
  readonly kind: 'append';
  /** Its values hold an array of just the new element. */
  readonly member: Member;
  readonly property: Property;
}

/** One of the user's commands: an action, or a plain write whose built-in a handler replaces. */
export interface HandlerOperation {
  readonly kind: 'handler';
  readonly name: string;
  readonly type: Extract<CommandType, { kind: 'handler' }>;
  readonly payload: Json;
  /** The write that the handler stands in for. */
  readonly replaces?: SaveOperation;
}
