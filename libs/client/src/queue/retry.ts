import type { Connection } from '../http/connection.js';
import { failure, type LanewayError } from '../laneway-error.js';
import { onPageEvent } from '../page-events.js';

export interface Persistence {
  readonly signal?: AbortSignal;
  /** Whether an earlier page may have sent the same request. */
  readonly mayHaveArrived?: boolean;
  /** Says whether a failure is worth a repeat, where the caller knows better than the default. */
  readonly isWorthRepeating?: (error: LanewayError) => boolean | undefined;
  /** Hears why an attempt did not end the matter. */
  readonly onStall?: (cause: LanewayError | undefined) => void;
}

/** What an attempt gives while its commands are accepted, but have no outcome. */
export class Unfinished {
  constructor(readonly cause?: LanewayError) {}
}

/** `wait` is how many seconds the gateway may hold its answer. */
type Attempt<Result> = (signal: AbortSignal, wait: number) => Promise<Result | Unfinished>;

/** Repeats an attempt, which must be idempotent, until it gives a result or a refusal. */
export async function persist<Result>(
  { options }: Connection,
  attempt: Attempt<Result>,
  { signal, onStall, mayHaveArrived, isWorthRepeating }: Persistence = {},
): Promise<Result> {
  const { firstDelay = 100, longestDelay = 10_000, timeout = 10_000 } = options.retry ?? {};
  let patience = timeout;
  for (let delay = firstDelay; ; delay = Math.min(delay * 2, longestDelay)) {
    signal?.throwIfAborted();
    // Counted from the start, so that time spent waiting on the gateway is not waited again.
    const due = performance.now() + (delay * (1 + Math.random())) / 2;
    const request = new AbortController();
    const disarm = after(patience, signal, () => {
      patience += timeout;
      request.abort(failure('NetworkError', 'No answer came in time.'));
    });
    let cause: LanewayError | undefined;
    try {
      const result = await attempt(request.signal, timeout / 2000);
      if (!(result instanceof Unfinished)) return result;
      cause = result.cause;
    } catch (error) {
      cause = error as LanewayError;
      if (!(isWorthRepeating?.(cause) ?? isPassing(cause, mayHaveArrived))) throw error;
    } finally {
      disarm();
    }
    signal?.throwIfAborted();
    mayHaveArrived = true;
    const pause = Math.max(due - performance.now(), cause?.retryAfter ?? 0);
    let stops: (() => void)[] = [];
    await new Promise<unknown>((resume) => {
      stops = [after(pause, signal, resume), onPageEvent('online', resume)];
      onStall?.(cause);
    });
    for (const stop of stops) stop();
  }
}

/** A 500 with any other code is a command's own last error, which a repeat would only give again. */
function isPassing({ status, code }: LanewayError, mayHaveArrived = false): boolean {
  if (code === 'NetworkError' || code === 'InternalError' || [408, 429, 502, 503, 504].includes(status))
    return true;
  // A bad credential, or a proxy's own refusal, says nothing of what became of an earlier request.
  return code === 'HttpError'
    ? status >= 500 || (mayHaveArrived && status !== 413)
    : mayHaveArrived && status === 401;
}

/** Acts when the time is up, or when the signal is aborted. Gives the function that calls it off. */
function after(
  milliseconds: number,
  signal: AbortSignal | undefined,
  action: (event?: unknown) => void,
): () => void {
  const timer = setTimeout(action, milliseconds);
  signal?.addEventListener('abort', action);
  return () => {
    clearTimeout(timer);
    signal?.removeEventListener('abort', action);
  };
}
