export const FORMATS = ['csv', 'tsv', 'json', 'jsonl', 'xlsx'] as const;

export interface ImportOptions {
  readonly format?: (typeof FORMATS)[number];
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly sheet?: string;
  readonly dateOrder?: 'dmy' | 'mdy';
  readonly decimal?: 'point' | 'comma';
  readonly timeZone?: string;
  /** Cells that mean null, besides empty ones. */
  readonly null: readonly string[];
  readonly ignoreColumn: readonly string[];
  readonly dryRun?: boolean;
  readonly skipInvalid?: boolean;
  readonly upsert?: boolean;
  readonly batchSize: number;
  /** Tells this import from an earlier one of the same file. */
  readonly run?: string;
}

/** Tells the user of something that the import assumed or left out, once. */
export type Notify = (notice: string) => void;
