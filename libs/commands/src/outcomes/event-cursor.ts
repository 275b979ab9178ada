import { LanewayError } from '#errors';

/**
 * A place in the stream of outcomes. A lower number can commit later, so no single number will do: the cursor is a
 * Postgres snapshot, and what is new is whatever that snapshot could not see. A long transaction holds nothing up.
 */
export interface EventCursor {
  /** Every outcome that this snapshot sees has been sent. */
  readonly seen: string;
  /** Part way through the outcomes that `until` sees and `seen` does not. */
  readonly window?: { readonly until: string; readonly xid: string; readonly position: string };
}

const SNAPSHOT = String.raw`\d{1,19}:\d{1,19}:[\d,]*`;
const CURSOR = new RegExp(String.raw`^(${SNAPSHOT})(?:/(${SNAPSHOT})/(\d{1,19})/(\d{1,18}))?$`);

export function formatCursor({ seen, window }: EventCursor): string {
  return window ? [seen, window.until, window.xid, window.position].join('/') : seen;
}

export function parseCursor(text: string): EventCursor {
  const [, seen, until, xid = '', position = ''] = CURSOR.exec(text) ?? [];
  if (seen === undefined || !isSnapshot(seen) || (until !== undefined && !isSnapshot(until))) {
    throw new LanewayError('InvalidValue', 'Last-Event-ID is not an id from this stream.', {
      target: 'Last-Event-ID',
    });
  }
  return until === undefined ? { seen } : { seen, window: { until, xid, position } };
}

/** `xmin:xmax:running`, with the running transactions in order between the two. */
function isSnapshot(text: string): boolean {
  const [xmin = '', xmax = '', running = ''] = text.split(':');
  const listed = running === '' ? [] : running.split(',');
  if (listed.some((xid) => xid === '' || BigInt(xid) >= BigInt(xmax))) return false;
  const xids = [xmin, ...listed, xmax].map(BigInt);
  return xids.every((xid, index) => xid % 2n ** 32n > 0n && xid >= (xids[index - 1] ?? 0n));
}
