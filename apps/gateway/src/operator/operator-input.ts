import { z } from 'zod';
import { type BulkReplay, detailOfIssue, isUuid } from '#commands';
import { validationFailed } from '#errors';
import type { Json } from '#json';

const replayBody = z.strictObject({ payload: z.custom<Json>().optional() });

const bulkReplayBody = z
  .strictObject({
    ids: z.array(z.string().refine(isUuid, "expected a command's id")).optional(),
    cause: z.string().optional(),
    limit: z.int().min(1).optional(),
    perSecond: z.number().min(0.001).optional(),
  })
  .refine(({ ids, cause }) => (ids === undefined) !== (cause === undefined), "Give either 'ids' or 'cause'");

/** The edited payload, if the body has one. */
export function readReplayBody(body: unknown): Json | undefined {
  return read(replayBody, body).payload;
}

export function readBulkReplayBody(body: unknown): BulkReplay {
  return read(bulkReplayBody, body);
}

function read<Body>(schema: z.ZodType<Body>, body: unknown): Body {
  const result = schema.safeParse(body ?? {});
  if (result.success) return result.data;
  throw validationFailed(result.error.issues.map(detailOfIssue));
}
