import type { Caller } from '#config';
import type { Dialect } from '#odata';

/** The request headers that bear on a read. */
export const READ_HEADERS = [
  'accept',
  'cache-control',
  'prefer',
  'if-match',
  'if-none-match',
  'isolation',
  'odata-isolation',
  'odata-maxversion',
  'odata-version',
] as const;

export type ReadHeaders = Readonly<Partial<Record<(typeof READ_HEADERS)[number], string>>>;

/** A read, as plain data. */
export interface ReadRequest {
  /** `operator` is the journal's own views, as served under /admin/. */
  readonly model: 'data' | 'operator';
  readonly dialect: Dialect;
  /** The absolute URL of the service root, with its final slash. Links begin with it. */
  readonly root: string;
  /** What follows the root, query included, still percent-encoded. */
  readonly url: string;
  readonly caller: Caller;
  readonly headers: ReadHeaders;
}

export interface ReadResponse {
  readonly status: number;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Buffer;
}

export const NO_BODY = Buffer.alloc(0);
