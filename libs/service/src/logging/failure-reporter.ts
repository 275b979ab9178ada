import type { Logger } from 'pino';
import { isOutage } from '#errors';

const QUIET_PERIOD = 10_000;

/** Logs the failures of background work, which is tried again many times a second, at a pace that can be read. */
export function failureReporter(log: Logger): (error: unknown, doing: string) => void {
  const lastLogged = new Map<string, number>();
  return (error, doing) => {
    const now = performance.now();
    if (now - (lastLogged.get(doing) ?? -Infinity) < QUIET_PERIOD) return;
    lastLogged.set(doing, now);
    if (isOutage(error)) log.warn(`A connection failed while ${doing}: ${(error as Error).message}`);
    else log.error({ err: error }, `Failed while ${doing}`);
  };
}
