import type { IncomingMessage } from 'node:http';

// A later version may add fields. Version ff, and an id of all zeros, are not valid.
const TRACEPARENT = /^(?!ff)([\da-f]{2})(-(?!0{32})[\da-f]{32}-(?!0{16})[\da-f]{16}-[\da-f]{2})(-|$)/;

/** The caller's W3C `traceparent`, in version 00. One that is not valid is ignored, as that standard asks. */
export function traceparentOf({ headers }: IncomingMessage): string | null {
  if (typeof headers.traceparent !== 'string') return null;
  const [, version, fields, more] = TRACEPARENT.exec(headers.traceparent) ?? [];
  return fields === undefined || (version === '00' && more) ? null : `00${fields}`;
}
