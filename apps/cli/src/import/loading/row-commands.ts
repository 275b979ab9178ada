import { hash } from 'node:crypto';
import { isJsonObject, type Json, type JsonObject, stringifyJson } from '#json';
import type { Relation, Target } from '../target.js';

/** A row on its way. */
export interface Pending {
  readonly line: number;
  readonly values: JsonObject;
  /** An upsert that found no row to update. */
  readonly isNew?: boolean;
}

export interface RowCommand {
  readonly command: JsonObject;
  /** What it makes or changes. A later row that needs the same must wait for its outcome. */
  readonly claims: readonly string[];
  /** To be told of the result, if it is applied. */
  readonly applied: (result: Json) => void;
}

/** Turns rows into commands. Rows that name the same parent share it: the first creates it, and the rest refer to it. */
export class RowCommands {
  private readonly foreignKeys = new Map<string, Json[]>();

  /** In a `lane` of their own, rows are applied in the file's order. With none, they are upserts in each row's lane. */
  constructor(
    private readonly target: Target,
    private readonly lane: string | undefined,
  ) {}

  commandFor(row: Pending): RowCommand {
    return this.lane === undefined ? this.upsert(row) : this.create(row, this.lane);
  }

  private upsert({ values, isNew }: Pending): RowCommand {
    const { name, key: parts } = this.target;
    const key = Object.fromEntries(parts.map((part) => [part.name, values[part.name] ?? null]));
    const command: JsonObject = isNew
      ? { type: `${name}.create`, payload: { values } }
      : { type: `${name}.update`, payload: { key, values } };
    return { command, claims: [stringifyJson(key)], applied: () => undefined };
  }

  private create(row: Pending, lane: string): RowCommand {
    const values = { ...row.values };
    const newParents = new Map<string, Relation>();
    for (const relation of this.target.navigations.values()) {
      const parent = values[relation.name];
      if (!isJsonObject(parent) || relation.foreignKey.length === 0) continue;
      const identity = hash(
        'sha1',
        stringifyJson([relation.target.name, Object.entries(parent).sort(byName)]),
        'base64',
      );
      const foreignKey = this.foreignKeys.get(identity);
      if (!foreignKey) newParents.set(identity, relation);
      else {
        delete values[relation.name];
        relation.foreignKey.forEach(([own], index) => (values[own] = foreignKey[index] ?? null));
      }
    }

    const { name, navigations } = this.target;
    const command: JsonObject = Object.keys(values).some((member) => navigations.has(member))
      ? {
          type: '$changeset',
          payload: { changes: [{ method: 'POST', url: encodeURIComponent(name), body: values }] },
        }
      : { type: `${name}.create`, payload: { values } };
    return {
      command: { ...command, lane },
      claims: [...newParents.keys()],
      applied: (result) => this.remember(newParents, result),
    };
  }

  private remember(newParents: ReadonlyMap<string, Relation>, result: Json): void {
    const [created] = Array.isArray(result) ? result : [];
    for (const [identity, relation] of isJsonObject(created) ? newParents : []) {
      const foreignKey = relation.foreignKey.map(([own]) => (created as JsonObject)[own] ?? null);
      if (!foreignKey.includes(null)) this.foreignKeys.set(identity, foreignKey);
    }
  }
}

function byName([one]: [string, Json], [other]: [string, Json]): number {
  return one < other ? -1 : 1;
}
