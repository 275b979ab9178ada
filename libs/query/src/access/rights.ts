import { type Action, type Caller, type Config, isAdmin, type SetOptions } from '#config';
import { LanewayError } from '#errors';
import type { EntitySet, Model } from '#model';
import type { SetGuard } from '../paths/resolve-path.js';
import { type ClaimKind, claimKind } from './claims.js';

export type AccessConfig = Pick<Config, 'sets' | 'commands' | 'limits'>;
export type Grant = SetOptions['access'][string];

const CLAIM_NAME = /(?<=@caller\.)[\p{L}\p{N}\p{M}\p{Pc}\p{Cf}.]+/gu;
const claimNames = new WeakMap<AccessConfig, readonly string[]>();

/** What one caller may do. */
export class Rights implements SetGuard {
  constructor(
    private readonly config: AccessConfig,
    private readonly caller: Caller,
  ) {}

  /** Callers with the same shape get the same SQL, and differ only in its parameters. */
  get shape(): string {
    if (isAdmin(this.caller)) return 'admin';
    return JSON.stringify([
      this.caller.roles,
      claimsInRules(this.config).map((name) => this.claimKind(name)),
    ]);
  }

  /** The grants of the caller's roles that allow the action. */
  grants(set: EntitySet, action: Action): Grant[] {
    if (isAdmin(this.caller)) return [{ actions: [action] }];
    const access = Object.hasOwn(this.config.sets, set.name) ? this.config.sets[set.name]?.access : undefined;
    return Object.entries(access ?? {})
      .filter(([role, { actions }]) => this.caller.roles.includes(role) && actions.includes(action))
      .map(([, grant]) => grant);
  }

  allows(set: EntitySet): boolean {
    return this.grants(set, 'read').length > 0;
  }

  require(set: EntitySet): void {
    if (!this.allows(set)) throw denied(this.caller, `You may not read ${set.name}.`);
  }

  claimKind(name: string): ClaimKind {
    return claimKind(this.caller, name);
  }
}

/** Whether a role of the caller grants the action, on some rows at least. */
export function mayAccess(config: AccessConfig, set: EntitySet, action: Action, caller: Caller): boolean {
  return new Rights(config, caller).grants(set, action).length > 0;
}

/** A refusal: 403, or 401 for the anonymous caller, who might be allowed after signing in. */
export function denied(caller: Caller, message: string): LanewayError {
  return caller.roles.includes('anonymous')
    ? new LanewayError('Unauthenticated', `${message} Sign in first.`)
    : new LanewayError('Forbidden', message);
}

/** The model with only the sets that the caller may read and the commands that they may send, for documents that describe it. */
export function narrowModel(model: Model, config: AccessConfig, caller: Caller): Model {
  if (isAdmin(caller)) return model;
  const rights = new Rights(config, caller);
  const sets = [...model.sets.values()]
    .filter((set) => rights.allows(set))
    .map((set) => ({
      ...set,
      navigations: new Map([...set.navigations].filter(([, { target }]) => rights.allows(target))),
    }));
  const actions = [...model.actions].filter(([, { commandType }]) =>
    config.commands[commandType]?.roles.some((role) => caller.roles.includes(role)),
  );
  return { ...model, sets: new Map(sets.map((set) => [set.name, set])), actions: new Map(actions) };
}

function claimsInRules(config: AccessConfig): readonly string[] {
  const known = claimNames.get(config);
  if (known) return known;
  const grants = Object.values(config.sets).flatMap(({ access }) => Object.values(access));
  const names = [...new Set(grants.flatMap(({ rows }) => rows?.match(CLAIM_NAME) ?? []))];
  claimNames.set(config, names);
  return names;
}
