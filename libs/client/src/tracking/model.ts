import type { Connection } from '../http/connection.js';

/** What tracking must know of a set: its key, and which members are navigations rather than arrays or JSON. */
export interface SetModel {
  readonly name: string;
  readonly key: readonly string[];
  readonly readOnly: boolean;
  /** What only the database may write, and the keys that it gives. */
  readonly generated: readonly string[];
  readonly navigations: readonly Navigation[];
}

export interface Navigation {
  readonly name: string;
  target: SetModel;
  readonly many: boolean;
  readonly partner?: string;
  /** The foreign key, where this side holds it: each property, with the target's that it refers to. */
  readonly refers: [string, string][];
  /** The foreign key's properties, where the target holds it. */
  readonly childKey: string[];
  /** The target cannot be without a row on this side. */
  readonly owns: boolean;
}

export async function readModel(connection: Connection): Promise<SetModel[]> {
  const { body: sets } = await connection.request<SetModel[]>('GET', '/client/model');
  // The gateway gives a target as its place in the list.
  for (const navigation of sets.flatMap((set) => set.navigations))
    navigation.target = sets[navigation.target as never] as SetModel;
  return sets;
}
