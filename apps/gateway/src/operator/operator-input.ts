import { z } from 'zod';
import { type BulkReplay, detailOfIssue, isUuid, type Selection, STEPS } from '#commands';
import { validationFailed } from '#errors';
import { isStorableText, type Json } from '#json';

const replayBody = z.strictObject({ payload: z.custom<Json>().optional() });

const ids = z.array(z.string().refine(isUuid, "expected a command's id"));

const selectionBody = z
  .strictObject({
    ids: ids.optional(),
    cause: z.string().refine(isStorableText, 'expected a cause').optional(),
    limit: z.int().min(1).optional(),
  })
  .refine(({ ids, cause }) => (ids === undefined) !== (cause === undefined), "Give either 'ids' or 'cause'");

const bulkReplayBody = selectionBody.safeExtend({ perSecond: z.number().min(0.001).optional() });

const idsBody = z.strictObject({ ids });

const count = z
  .string()
  .regex(/^\d{1,9}$/, 'expected a whole number')
  .transform(Number);
const owner = z.string().refine(isStorableText, "expected one caller's sub");

const laneQuery = z.object({ owner: owner.optional(), $skip: count.default(0), $top: count.optional() });

const activityQuery = z.strictObject({ step: count.pipe(z.literal(STEPS)).default(STEPS[0]) });

/** The edited payload, if the body has one. */
export function readReplayBody(body: unknown): Json | undefined {
  return read(replayBody, body).payload;
}

export function readBulkReplayBody(body: unknown): BulkReplay {
  return read(bulkReplayBody, body);
}

export function readSelectionBody(body: unknown): Selection {
  return read(selectionBody, body);
}

export function readIdsBody(body: unknown): string[] {
  return read(idsBody, body).ids;
}

export function readLaneQuery(query: unknown): z.output<typeof laneQuery> {
  return read(laneQuery, query);
}

/** The seconds that each point is to cover. */
export function readActivityQuery(query: unknown): number {
  return read(activityQuery, query).step;
}

function read<Body>(schema: z.ZodType<Body>, body: unknown): Body {
  const result = schema.safeParse(body ?? {});
  if (result.success) return result.data;
  throw validationFailed(result.error.issues.map(detailOfIssue));
}
