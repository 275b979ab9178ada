import type { Action, Caller } from '#config';
import { LanewayError } from '#errors';
import type { EntitySet } from '#model';
import { collectOptions, type Dialect, excerpt, ParseContext, parseQuery, type QueryOptions } from '#odata';
import { denied, mayAccess, type PathStep, type ResolvedPath, resolvePath, splitUrl } from '#query';
import type { Definitions } from '../../command.js';

/** The way to one entity, or to a collection. */
export interface Address {
  readonly steps: readonly PathStep[];
  /** The id of the earlier change whose entity is the first step. */
  readonly from?: string;
}

export interface Target extends ResolvedPath, Address {
  readonly options: QueryOptions;
  /** The text of `$id`. */
  readonly entityId?: string;
}

const ACTIONS: readonly Action[] = ['read', 'create', 'update', 'delete'];
// Behind a proxy the host is not ours to know, so only the root's own path is looked for.
const ROOT = /^(?:https?:\/\/[^/]*)?(?:\/[^?]*?)??\/(?:odata\/v[24]|api)\/|^(?:\.\.?\/)+/i;
const REFERENCE = /^(?:\$|%24)([\w.~-]+)(?=$|[/?])/;

/** A URL from the service's root, whether it was given so, from the host, or in full. */
export function fromRoot(url: string): string {
  return url.replace(ROOT, '');
}

/** The id in a URL such as `$1/Lines`. */
export function referenceIn(url: string): string | undefined {
  return REFERENCE.exec(url)?.[1];
}

export function withReferenceReplaced(url: string, entityUrl: string): string {
  return url.replace(REFERENCE, () => entityUrl);
}

/** Resolves the URLs of one change set, for one caller. */
export class Addresses {
  private readonly named = new Map<string, EntitySet>();

  constructor(
    readonly definitions: Definitions,
    readonly caller: Caller,
    readonly dialect: Dialect,
  ) {}

  /** Lets later changes refer to an entity of this set as `$<id>`. */
  name(id: string, set: EntitySet): void {
    if (this.named.has(id)) throw new LanewayError('BadRequest', `Two changes have the id '${excerpt(id)}'.`);
    this.named.set(id, set);
  }

  may(action: Action, set: EntitySet): boolean {
    return mayAccess(this.definitions.config, set, action, this.caller);
  }

  /** Whether the caller may be told about the set's members. */
  allows(set: EntitySet): boolean {
    return ACTIONS.some((action) => this.may(action, set));
  }

  require(set: EntitySet): void {
    if (!this.allows(set)) throw denied(this.caller, `You may not write to ${set.name}.`);
  }

  resolve(url: string): Target {
    const { model, config } = this.definitions;
    const [path, query] = splitUrl(url);
    const context = new ParseContext(this.dialect, config.limits);
    const options = collectOptions(query === '' ? [] : parseQuery(query, context));
    const from = referenceIn(path);
    const start = from === undefined ? undefined : { set: this.setNamed(from), key: {}, filters: [] };
    const { steps, last, isCollection, property, suffix } = resolvePath(model, this.dialect, path, {
      guard: this,
      context,
      aliases: options.aliases,
      start,
    });
    const entityId = options.id === undefined ? undefined : context.values[options.id];
    return { steps, last, isCollection, property, suffix, from, options, entityId };
  }

  /** The entity that a bind or an `@id` names, which must be one of this set. */
  entity(id: unknown, set: EntitySet, at: string): Address {
    const invalid = (reason: string): LanewayError =>
      new LanewayError('InvalidReference', `${at} must be the URL of an entity of ${set.name}.${reason}`, {
        target: at,
      });
    if (typeof id !== 'string') throw invalid('');
    try {
      const target = this.resolve(fromRoot(id));
      const isEntity = !target.isCollection && !target.property && !target.suffix;
      if (isEntity && target.last.set === set && target.options.written.length === 0) return target;
    } catch (error) {
      const isAboutTheUrl = error instanceof LanewayError && [400, 404].includes(error.status);
      throw isAboutTheUrl ? invalid(` ${error.message}`) : error;
    }
    throw invalid('');
  }

  private setNamed(id: string): EntitySet {
    const set = this.named.get(id);
    if (set) return set;
    throw new LanewayError(
      'InvalidReference',
      `'$${excerpt(id)}' names no earlier request that gave an entity.`,
    );
  }
}
