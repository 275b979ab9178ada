import { z } from 'zod';
import type { Limits } from '#config';
import { LanewayError, validationFailed } from '#errors';
import type { Json } from '#json';
import { detailOfIssue } from '../../intake/schema-check.js';

const change = z.strictObject({
  method: z.enum(['POST', 'PUT', 'PATCH', 'DELETE']),
  /** Percent-encoded, from the service's root. It may begin with `$<id>` of an earlier change. */
  url: z.string(),
  body: z.custom<Json>().optional(),
  /** For a PATCH whose body is a JSON Patch or a merge patch. */
  patch: z.enum(['json', 'merge']).optional(),
  id: z.string().min(1).optional(),
  ifMatch: z.string().optional(),
  ifNoneMatch: z.string().optional(),
});

const changeSet = z.strictObject({
  dialect: z.enum(['v4', 'v2', 'api']).default('v4'),
  changes: z.array(change).min(1),
});

/** A write as an entity route takes it. */
export type Change = z.output<typeof change>;

/** The payload of `$changeset`. */
export type ChangeSet = z.output<typeof changeSet>;

export function readChangeSet(payload: Json, { commandsPerRequest }: Limits): ChangeSet {
  const { changes } = Object(payload) as { changes?: unknown };
  if (Array.isArray(changes) && changes.length > commandsPerRequest) {
    const message = `A change set may hold ${commandsPerRequest} changes, not ${changes.length} (limits.commandsPerRequest).`;
    throw new LanewayError('LimitExceeded', message);
  }
  const read = changeSet.safeParse(payload);
  if (read.error) throw validationFailed(read.error.issues.map(detailOfIssue));
  return read.data;
}

const FAILED_CHANGE = 'ChangeFailed';

/** The failure of a change, with a last detail that says which of several it was. */
export function blameChange(error: unknown, index: number, count: number): unknown {
  if (!(error instanceof LanewayError) || error.status >= 502 || count === 1) return error;
  const message = `Change ${index + 1} of ${count} failed, so none was made.`;
  const details = [...error.details, { code: FAILED_CHANGE, message, target: `changes/${index}` }];
  return LanewayError.fromRecord({ ...error.toRecord(), details }, error.headers);
}

/** The index of the change that an error of a change set is about. */
export function blamedChange({ details }: LanewayError): number | undefined {
  const detail = details.findLast(({ code }) => code === FAILED_CHANGE);
  return detail && Number(detail.target?.split('/')[1]);
}
