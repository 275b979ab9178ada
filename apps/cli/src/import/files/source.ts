import type { Json } from '#json';

/** One record of a file, before anything is made of its values. */
export interface SourceRecord {
  readonly line: number;
  /** By column name. A table's cell is null where it is empty. */
  readonly fields: readonly (readonly [string, Json])[];
  /** Why it cannot be read at all. */
  readonly fault?: string;
}

export interface Source {
  /** Its arrays and JSON values are written as text, and it has no way to leave a field out. */
  readonly isTable: boolean;
  /** The decimal mark that the form of the file implies, where its numbers do not show one. */
  readonly decimal?: 'point';
  /** Reads the file from its start, each time. */
  records(): AsyncIterable<SourceRecord>;
}

/** A row of a table. */
export interface Cells {
  readonly line: number;
  readonly cells: readonly Json[];
  readonly fault?: string;
}
