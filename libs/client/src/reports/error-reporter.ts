import { Connection } from '../http/connection.js';
import type { LanewayError } from '../laneway-error.js';
import { onPageEvent, page } from '../page-events.js';

const MINUTE = 60_000;
// A third of what a gateway takes from one caller by default.
const REPORTS_PER_MINUTE = 20;

interface Place {
  readonly message?: string;
  readonly filename?: string;
  readonly lineno?: number;
  readonly colno?: number;
}

/** Sends errors to the gateway's error log. It never throws, so a failure of its own is never reported. */
export class ErrorReporter {
  private readonly sent = new Set<string>();
  private sentSince = 0;

  constructor(private readonly connection: Connection) {}

  /** Reports what the page leaves uncaught. Gives the function that stops it. */
  listen(): () => void {
    const stops = [
      onPageEvent('error', (event: Place & { error: unknown }) => void this.report(event.error, event)),
      onPageEvent('unhandledrejection', (event: { reason: unknown }) => void this.report(event.reason)),
    ];
    return () => stops.forEach((stop) => stop());
  }

  async report(error: unknown, place: Place = {}): Promise<void> {
    try {
      const body = describe(error, place);
      if (!this.admits(JSON.stringify(body))) return;
      await this.connection.request('POST', '/errors', { body }).catch((refusal: LanewayError) => {
        if (refusal.status !== 401 && refusal.code !== 'TokenUnavailable') return;
        // The route needs no credential, and a bad one may be the very cause of the error.
        const anonymous = new Connection({ ...this.connection.options, token: undefined });
        return anonymous.request('POST', '/errors', { body });
      });
    } catch {
      // There is nobody left to tell.
    }
  }

  /** Each error goes once in a minute, and only so many go in all. */
  private admits(report: string): boolean {
    if (Math.abs(Date.now() - this.sentSince) > MINUTE) {
      this.sent.clear();
      this.sentSince = Date.now();
    }
    if (this.sent.has(report) || this.sent.size >= REPORTS_PER_MINUTE) return false;
    this.sent.add(report);
    return true;
  }
}

function describe(error: unknown, place: Place): object {
  const { message, stack } = Object(error) as { message?: unknown; stack?: unknown };
  const { location } = page;
  return {
    message: storable(message || place.message || textOf(error) || 'Unknown error', 2000),
    stack: stack ? storable(stack, 6000) : undefined,
    // A page's query and fragment may hold secrets.
    url: storable(place.filename || (location ? location.origin + location.pathname : ''), 500) || undefined,
    line: place.lineno,
    column: place.colno,
  };
}

function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  try {
    return value instanceof Error ? value.name : (JSON.stringify(value) ?? '');
  } catch {
    return String(value);
  }
}

/** The gateway refuses a NUL, half of a surrogate pair, and a report of over 32 KiB. */
function storable(value: unknown, length: number): string {
  return textOf(value)
    .slice(0, length)
    .replace(/[\0\p{Cs}]/gu, '\uFFFD');
}
