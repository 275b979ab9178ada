import type { ErrorRecord } from '#errors';
import type { ReadRequest, ReadResponse } from '#query';

/** The patterns of the messages that a gateway sends to a reader. */
export const READ = 'read';
export const CANCEL = 'cancel';
export const PING = 'ping';

export interface PingMessage {
  /** `READER_TOKEN`. */
  readonly token: string | undefined;
}

export interface CancelMessage {
  /** Tells apart the reads on one connection. */
  readonly ticket: number;
}

export interface TicketedRead extends CancelMessage {
  readonly request: ReadRequest;
}

/** A message costs Nest as much as a small read does, so the reads that arrive together share one. */
export interface ReadMessage extends PingMessage {
  readonly reads: readonly TicketedRead[];
}

/** Each read of a message is answered as soon as it ends. */
export interface ReadAnswer extends CancelMessage {
  readonly reply: ReadReply;
}

/** Why a reader takes no reads. Another one may. */
export interface Refusal {
  readonly refusal: 'token' | 'stopping' | 'busy';
}

export type PingReply = Refusal | { readonly isReady: true };

export type ReadReply =
  | ReadResponse
  | Refusal
  /** For the caller. */
  | { readonly error: ErrorRecord }
  /** For the gateway's log, where it is kept under the request's id. */
  | { readonly unforeseen: { readonly message: string; readonly stack: string } };
