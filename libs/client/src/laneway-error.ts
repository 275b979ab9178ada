export interface ErrorDetail {
  readonly code: string;
  readonly message: string;
  /** The field at fault, such as `Title`. */
  readonly target?: string;
}

export interface ErrorRecord extends ErrorDetail {
  readonly status?: number;
  readonly details?: readonly ErrorDetail[];
  readonly requestId?: string;
  readonly retryAfter?: number;
}

/** Both versions of an entity that someone else has changed. */
export interface Conflict<Entity = Record<string, unknown>> {
  /** The tracked object, with its unsaved changes. */
  readonly mine: Entity;
  /** What the database has now. Null if the row is gone. */
  readonly theirs: Entity | null;
}

/** Every failure of the client, whether the gateway, a command or the network is its cause. */
export class LanewayError extends Error {
  override readonly name = 'LanewayError';
  readonly code: string;
  /** As in HTTP. 0 where no answer came. */
  readonly status: number;
  readonly target?: string;
  readonly details: readonly ErrorDetail[];
  readonly requestId?: string;
  /** The milliseconds that a 429 or a 503 asks the caller to wait. */
  readonly retryAfter?: number;
  /** Set where a save met someone else's change. */
  conflict?: Conflict;

  constructor(record: ErrorRecord, cause?: unknown) {
    super(record.message, cause === undefined ? {} : { cause });
    this.code = record.code;
    this.status = record.status ?? 0;
    this.target = record.target;
    this.details = record.details ?? [];
    this.requestId = record.requestId;
    this.retryAfter = record.retryAfter;
  }

  /** A message for each bad field, by its target. */
  get fields(): Record<string, string> {
    const faults = this.details.length > 0 ? this.details : [this];
    return Object.fromEntries(faults.flatMap(({ target, message }) => (target ? [[target, message]] : [])));
  }
}

/** A failure that the client finds by itself. */
export function failure(code: string, message: string, cause?: unknown): LanewayError {
  return new LanewayError({ code, message }, cause);
}
