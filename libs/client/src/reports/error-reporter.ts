import { Connection } from '../http/connection.js';
import { stringifyJson } from '../http/json.js';
import { page } from '../page-events.js';

const MINUTE = 60_000;
// A third of what a gateway takes from one caller by default.
const REPORTS_PER_MINUTE = 20;

/** What the browser's `error` event says. */
export interface Place {
  readonly message?: string;
  readonly filename?: string;
  readonly lineno?: number;
  readonly colno?: number;
}

export type Reporter = (error: unknown, place?: Place) => Promise<void>;

/** Sends errors to the gateway's error log. It never fails, so a failure of its own is never reported. */
export function errorReporter({ options }: Connection): Reporter {
  // The route needs no credential, and a bad one may be the very cause of the error.
  const anonymous = new Connection({ ...options, token: undefined });
  const sent = new Set<string>();
  let minute = 0;
  return async (error, place = {}) => {
    try {
      const { message, stack } = Object(error) as Partial<Error>;
      const body = {
        message: storable(message || place.message || error || 'Unknown', 2000),
        stack: stack && storable(stack, 6000),
        // A page's query and fragment may hold secrets.
        url: (place.filename || page.location?.href)?.split(/[?#]/)[0],
        line: place.lineno,
        column: place.colno,
      };
      const [now, text] = [Math.floor(performance.now() / MINUTE), JSON.stringify(body)];
      if (now !== minute) sent.clear();
      minute = now;
      if (sent.has(text) || sent.size >= REPORTS_PER_MINUTE) return;
      sent.add(text);
      await anonymous.request('POST', '/errors', { body });
    } catch {
      // There is nobody left to tell.
    }
  };
}

/** The gateway refuses a NUL, half of a surrogate pair, and a report of over 32 KiB. */
function storable(value: unknown, length: number): string {
  const text = typeof value === 'string' ? value : stringifyJson(value);
  return text.slice(0, length).replace(/[\0\p{Cs}]/gu, '\uFFFD');
}
