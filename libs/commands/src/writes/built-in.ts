import type { EntitySet, Model } from '#model';

const VERBS = ['create', 'update', 'replace', 'delete'] as const;

export type Verb = (typeof VERBS)[number];

/** One of the command types that every set has, named `<Set>.<verb>`. */
export interface BuiltIn {
  readonly set: EntitySet;
  readonly verb: Verb;
}

export function builtInOf(model: Model, name: string): BuiltIn | undefined {
  const dot = name.lastIndexOf('.');
  const set = model.sets.get(name.slice(0, dot));
  const verb = VERBS.find((known) => known === name.slice(dot + 1));
  return set && verb && { set, verb };
}

export function builtInNames(set: EntitySet): string[] {
  return VERBS.map((verb) => `${set.name}.${verb}`);
}
