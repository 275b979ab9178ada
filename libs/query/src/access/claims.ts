import type { Caller } from '#config';

export type ClaimKind = 'value' | 'list' | 'missing';

export function claimKind(caller: Caller, name: string): ClaimKind {
  const claim = claimOf(caller, name);
  return Array.isArray(claim) ? 'list' : isValue(claim) ? 'value' : 'missing';
}

/** A claim's value, or each value of a list, as text. */
export function claimTexts(caller: Caller, name: string): string[] {
  return [claimOf(caller, name)].flat().filter(isValue).map(String);
}

/** A name with dots is a claim of that name, or else a path into one. */
function claimOf(caller: Caller, name: string): unknown {
  if (name === 'sub' || name === 'roles') return caller[name];
  return memberOf(caller.claims, name) ?? name.split('.').reduce(memberOf, caller.claims);
}

function memberOf(holder: unknown, name: string): unknown {
  const isHeld = typeof holder === 'object' && holder !== null && Object.hasOwn(holder, name);
  return isHeld ? (holder as Record<string, unknown>)[name] : undefined;
}

function isValue(claim: unknown): claim is string | number | boolean {
  return typeof claim === 'string' || typeof claim === 'number' || typeof claim === 'boolean';
}
