import type { EntitySet } from '#model';
import type { Definitions } from '../command.js';

const VERBS = ['create', 'update', 'replace', 'delete'] as const;

export type Verb = (typeof VERBS)[number];

/** One of the command types that every set has, named `<Set>.<verb>`. */
export interface BuiltIn {
  readonly set: EntitySet;
  readonly verb: Verb;
}

/** The built-in command that writes several rows, all or none. */
export const CHANGE_SET = '$changeset';

export interface ChangeSetType {
  readonly verb: typeof CHANGE_SET;
  readonly definitions: Definitions;
}

export function builtInOf(definitions: Definitions, name: string): BuiltIn | ChangeSetType | undefined {
  if (name === CHANGE_SET) return { verb: CHANGE_SET, definitions };
  const dot = name.lastIndexOf('.');
  const set = definitions.model.sets.get(name.slice(0, dot));
  const verb = VERBS.find((known) => known === name.slice(dot + 1));
  return set && verb && { set, verb };
}

export function typeNameOf({ set, verb }: BuiltIn): string {
  return `${set.name}.${verb}`;
}

/** Whether one of the user's handlers takes this built-in's place. No write may then go round it. */
export function isHandled({ config }: Definitions, builtIn: BuiltIn): boolean {
  return Object.hasOwn(config.commands, typeNameOf(builtIn));
}

export function builtInNames(set: EntitySet): string[] {
  return VERBS.map((verb) => typeNameOf({ set, verb }));
}
