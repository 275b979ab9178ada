import type { FastifyReply } from 'fastify';
import type { Trace } from '#commands';
import type { Caller } from '#config';
import type { Dialect } from '#odata';
import { READ_HEADERS, type ReadRequest } from '#query';
import type { Body } from '../http/bodies.js';

export type Headers = Readonly<Record<string, string | string[] | undefined>>;

/** What the requests of one HTTP exchange share. There are several in a batch. */
export interface Origin {
  readonly caller: Caller;
  readonly trace: Trace;
  readonly dialect: Dialect;
  /** The dialect's root URL, ending in a slash. */
  readonly root: string;
  /** Emits `close`, and is `destroyed`, when the caller has gone. */
  readonly connection: FastifyReply['raw'];
}

/** A request, whether it came on its own or in a batch. */
export interface Call {
  readonly method: string;
  /** From the root, with its query, still percent-encoded. */
  readonly url: string;
  /** By their names in lower case. */
  readonly headers: Headers;
  readonly body: Body | undefined;
  /** What later requests of a batch know it by. */
  readonly id?: string;
}

export interface Answer {
  readonly status: number;
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Buffer | string;
  /** Of the entity that was written, from the root. */
  readonly entityUrl?: string;
}

/** Has a read see the writes before it, though the readers use a replica. */
export const UP_TO_DATE = { 'cache-control': 'no-cache' };

export function readRequestOf({ caller, dialect, root }: Origin, url: string, headers: Headers): ReadRequest {
  const relevant = Object.fromEntries(READ_HEADERS.map((name) => [name, headers[name]?.toString()]));
  return { model: 'data', dialect, root, url, caller, headers: relevant };
}

/** Runs `work` with a signal that is aborted if the caller goes meanwhile. */
export async function whileConnected<Result>(
  { connection }: Origin,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const gone = new AbortController();
  const abort = (): void => gone.abort();
  connection.once('close', abort);
  try {
    return await work(gone.signal);
  } finally {
    connection.off('close', abort);
  }
}
