import { LanewayError } from '#errors';
import type { JsonObject } from '#json';
import type { DirectJoin, EntitySet, Navigation } from '#model';
import type { Precondition } from '../preconditions.js';
import type { Address } from './addresses.js';

/**
 * What is to become of an entity.
 * `update`: the one that the URL addresses is written. `merge`: one that exists is related, and written if it is
 * given values; one that does not is created. `unlink`: it leaves its parent's collection.
 */
export type Intent = 'create' | 'update' | 'merge' | 'unlink' | 'delete';

/** What a change says about one entity, and about those related to it. */
export interface Member {
  readonly set: EntitySet;
  readonly intent: Intent;
  /** Where it stands in the body, such as `Lines/2`. Empty for the entity of the URL. */
  readonly at: string;
  readonly address?: Address;
  /** Its own properties. */
  readonly values: JsonObject;
  readonly related: readonly Related[];
  readonly precondition?: Precondition;
  /** It had an ETag, which has been found to hold. */
  readonly isChecked?: boolean;
  readonly upsert?: boolean;
}

export interface Related {
  readonly navigation: Navigation;
  readonly members: readonly Member[];
  /** What is related now, and is not among the members, leaves. */
  readonly isComplete: boolean;
  /** Only relationships are meant, so an entity that leaves is never deleted for it. */
  readonly isByReference: boolean;
  /** The members were given as part of the collection, and are answered as a delta. */
  readonly isDelta?: boolean;
}

/** The join, if the navigation's own entity holds the foreign key. */
export function joinToPrincipal({ join }: Navigation): DirectJoin | undefined {
  return join.kind === 'direct' && join.dependent === 'source' ? join : undefined;
}

/** The join, if the entities that the navigation leads to hold the foreign key. */
export function joinToDependents({ join }: Navigation): DirectJoin | undefined {
  return join.kind === 'direct' && join.dependent === 'target' ? join : undefined;
}

/** The properties that get their values from the entities that this one is bound to. */
export function boundProperties({ related }: Member): string[] {
  return related.flatMap(
    ({ navigation }) => joinToPrincipal(navigation)?.pairs.map(({ from }) => from.name) ?? [],
  );
}

/** `If-Match: *` asks only that the row exists, which every update and delete does anyway. */
export function isConditional({ precondition: { ifMatch = '*', ifNoneMatch } = {} }: Member): boolean {
  return ifMatch !== '*' || ifNoneMatch !== undefined;
}

export function under(at: string, name: string | number): string {
  return at === '' ? String(name) : `${at}/${name}`;
}

/** Says a message and its target of the place in the body that they are about. */
export function placed<Said extends { message: string; target?: string }>(at: string, said: Said): Said {
  if (at === '') return said;
  return {
    ...said,
    message: `${at}: ${said.message}`,
    target: said.target === undefined ? at : under(at, said.target),
  };
}

export function placedError(at: string, error: unknown): unknown {
  if (!(error instanceof LanewayError) || error.status >= 500 || at === '') return error;
  const details = error.details.map((detail) => placed(at, detail));
  return LanewayError.fromRecord(placed(at, { ...error.toRecord(), details }));
}
