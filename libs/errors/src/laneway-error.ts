import { catalogue, type ErrorCode } from './catalogue/index.js';

export interface ErrorDetail {
  readonly code: string;
  readonly message: string;
  readonly target?: string;
}

/** An error as plain data: what the journal stores and what crosses between services. */
export interface ErrorRecord extends ErrorDetail {
  readonly status: number;
  readonly details: readonly ErrorDetail[];
}

export interface ErrorContext {
  readonly target?: string;
  readonly details?: readonly ErrorDetail[];
  /** Extra response headers, such as `Allow` or `Location`. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly cause?: unknown;
}

/** A failure whose message is written for the caller and safe to show. */
export class LanewayError extends Error {
  override readonly name = 'LanewayError';
  readonly code: string;
  readonly status: number;
  readonly target: string | undefined;
  readonly details: readonly ErrorDetail[];
  readonly headers: Readonly<Record<string, string>>;

  /** A code outside the catalogue, such as a handler's own refusal, brings its status along. */
  constructor(
    code: ErrorCode | { code: string; status: number },
    message: string,
    context: ErrorContext = {},
  ) {
    super(message, context.cause === undefined ? undefined : { cause: context.cause });
    this.code = typeof code === 'string' ? code : code.code;
    this.status = typeof code === 'string' ? catalogue[code] : code.status;
    this.target = context.target;
    this.details = context.details ?? [];
    this.headers = context.headers ?? {};
  }

  static fromRecord(record: ErrorRecord, headers?: ErrorContext['headers']): LanewayError {
    return new LanewayError(record, record.message, {
      target: record.target,
      details: record.details,
      headers,
    });
  }

  toRecord(): ErrorRecord {
    const { code, status, message, target, details } = this;
    return { code, status, message, target, details };
  }
}

/** One error that lists every bad field. */
export function validationFailed(details: readonly ErrorDetail[]): LanewayError {
  const shown = details.slice(0, 5).map((detail) => detail.message);
  const more = details.length > shown.length ? ` And ${details.length - shown.length} more.` : '';
  const target = details.length === 1 ? details[0]?.target : undefined;
  return new LanewayError('ValidationFailed', shown.join(' ') + more, { target, details });
}
