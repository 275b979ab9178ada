import type { StandardSchemaV1 } from '@standard-schema/spec';
import { z } from 'zod';
import { positiveInteger, standardSchema } from './quantities.js';

const names = z.array(z.string().min(1));

export const grant = z.strictObject({
  actions: z.array(z.enum(['read', 'create', 'update', 'delete'])),
  /** An OData filter that a row must match. `@caller.sub` and `@caller.<claim>` stand for the caller's. */
  rows: z.string().min(1).optional(),
});

export const setOptions = z.strictObject({
  /** Serves this table under the entry's name. `schema.table` where two schemas have one of that name. */
  table: z.string().min(1).optional(),
  /** New names for properties and navigations, by their default names. */
  rename: z.record(z.string(), z.string().min(1)).default({}),
  /** The columns that identify a row of a view, or of a table with no primary key. */
  key: names.min(1).optional(),
  /** Columns and navigations that do not exist for callers, or `true` for the whole set. */
  hide: z.union([z.boolean(), names]).default(false),
  /** Columns that callers cannot write, or `true` for the whole set. */
  readOnly: z.union([z.boolean(), names]).default(false),
  /** The rows in a page of this set, in place of `limits.pageSize`. */
  pageSize: positiveInteger.optional(),
  /** The JSON column whose keys `[Name]` stands for on /api. */
  openColumn: z.string().min(1).optional(),
  /** Rules across fields, judged on the row that a write leaves behind. */
  validate: standardSchema<StandardSchemaV1>().optional(),
  /** What each role may do. */
  access: z.record(z.string(), grant).default({}),
});

export type SetOptions = z.output<typeof setOptions>;
export type Action = z.output<typeof grant>['actions'][number];
