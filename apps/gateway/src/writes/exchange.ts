import type { FastifyReply } from 'fastify';
import type { Trace } from '#commands';
import type { Caller } from '#config';
import type { Dialect } from '#odata';
import { READ_HEADERS, type ReadHeaders, type ReadRequest } from '#query';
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
  return { model: 'data', dialect, root, url, caller, headers: readHeadersOf(headers) };
}

export function readHeadersOf(headers: Headers): ReadHeaders {
  const relevant: Record<string, string> = {};
  for (const name of READ_HEADERS) if (headers[name] !== undefined) relevant[name] = headers[name].toString();
  return relevant;
}
