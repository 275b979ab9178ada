import { prepared, type Queryable } from '#database';
import { BANDS_PER_DOUBLING, POINTS, startOfStep } from './record-activity.js';

export interface ActivityPoint {
  readonly at: Date;
  /** How much of the step has been counted: less than all of it only for the last point. */
  readonly seconds: number;
  readonly accepted: number;
  readonly applied: number;
  readonly rejected: number;
  /** Poisoned, or dropped by the retry policy. */
  readonly failed: number;
  /** Milliseconds from accepted to applied. Null where none was applied. */
  readonly p50: number | null;
  readonly p99: number | null;
}

const total = (kind: string): string => `coalesce(sum(count) filter (where kind = '${kind}'), 0) as ${kind}`;

const percentile = (share: number): string =>
  `round(2 ^ (min(band) filter (where kind = 'applied' and share >= ${share}) / ${BANDS_PER_DOUBLING}.0), 1)::float8`;

const READ = prepared(`
  select point.at, least($1::integer, date_part('epoch', mark.at - point.at)) as seconds, counts.*
  from laneway.activity_mark mark,
    generate_series(${POINTS - 1}, 0, -1) as back,
    lateral (
      select ${startOfStep('$1::integer', "mark.at - interval '1 second'")} - back * $1::integer * interval '1 second' as at
    ) point,
    lateral (
      select ${['accepted', 'applied', 'rejected', 'failed'].map(total).join(', ')},
        ${percentile(0.5)} as p50, ${percentile(0.99)} as p99
      from (
        select kind, band, count,
          sum(count) over (partition by kind order by band) / sum(count) over (partition by kind) as share
        from laneway.activity where step = $1::integer and at = point.at
      ) bands
    ) counts
  order by point.at`);

/** The latest points, each `step` seconds wide, the oldest first. */
export function readActivity(journal: Queryable, step: number): Promise<ActivityPoint[]> {
  return journal.query(READ, [step]);
}
