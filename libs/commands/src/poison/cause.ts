import type { Queryable } from '#database';
import type { ErrorDetail } from '#errors';
import { toStorableText } from '#json';

const LONGEST_CAUSE = 300;
const UUID = /\b[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\b/gi;
const NUMBER = /\d+([.,:]\d+)*/g;
// A word that mixes letters and digits, such as a hash or `ch_3Mq9xK`, is an id unless it is short, like `utf8`.
const WORD = /\w{6,}/g;

/** What commands that failed for one reason have in common: their type, and their error less its ids and numbers. */
export function causeOf(type: string, error: ErrorDetail): string {
  const general = (error.message.split('\n', 1)[0] ?? '')
    .replace(UUID, '#')
    .replace(WORD, (word) => (/\d/.test(word) && !/^\d+[a-z]{1,2}$/i.test(word) ? '#' : word))
    .replace(NUMBER, '#');
  return toStorableText(`${type}: ${general}`.slice(0, LONGEST_CAUSE));
}

export interface CauseSummary {
  readonly cause: string;
  readonly type: string;
  readonly count: number;
  /** The commands that wait behind these. */
  readonly held: number;
  readonly firstSeen: Date;
  readonly lastSeen: Date;
  /** The latest of them, and its error in full. */
  readonly exampleId: string;
  readonly message: string;
}

/** The commonest first. */
export function listCauses(journal: Queryable, most: number): Promise<CauseSummary[]> {
  return journal.query(
    `select cause, min(type) as type, count(*)::integer as count, sum(held)::integer as held,
       min("finishedAt") as "firstSeen", max("finishedAt") as "lastSeen",
       (array_agg(id order by "finishedAt" desc))[1] as "exampleId",
       (array_agg(error ->> 'message' order by "finishedAt" desc))[1] as message
     from laneway.admin_poison group by cause order by count desc, cause limit $1`,
    [most],
  );
}
