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
  declare readonly code: string;
  /** As in HTTP. 0 where no answer came. */
  declare readonly status: number;
  declare readonly target?: string;
  declare readonly details: readonly ErrorDetail[];
  declare readonly requestId?: string;
  /** The milliseconds that a 429 or a 503 asks the caller to wait. */
  declare readonly retryAfter?: number;
  /** Set where a save met someone else's change. */
  declare conflict?: Conflict;

  constructor(
    { code, message, status = 0, target, details = [], requestId, retryAfter }: ErrorRecord,
    cause?: unknown,
  ) {
    super(message, cause ? { cause } : {});
    Object.assign(this, { code, status, target, details, requestId, retryAfter });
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

export function invalid(message: string, cause?: unknown): LanewayError {
  return failure('InvalidValue', message, cause);
}
