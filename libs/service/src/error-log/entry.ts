import { createHash } from 'node:crypto';
import { redact } from '#errors';
import { toStorableText } from '#json';

/** One occurrence of an error. */
export interface ErrorEntry {
  /** A service's name, or `browser`. */
  readonly source: string;
  readonly type?: string;
  readonly message: string;
  readonly stack?: string;
  readonly url?: string;
  readonly line?: number;
  readonly column?: number;
  readonly requestId?: string;
  readonly caller?: string;
  readonly commandId?: string;
}

const LONGEST_STACK = 16_000;
const LONGEST_TEXT = 2000;
const UUID = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/gi;

export function entryOfLogLine(line: string): ErrorEntry {
  const fields = JSON.parse(line) as Record<string, unknown>;
  const error = Object(fields.err) as Record<string, unknown>;
  const messages = new Set([textOf(fields.msg), textOf(error.message)]);
  return {
    source: String(fields.service),
    type: textOf(error.type),
    message: [...messages].filter(Boolean).join(': '),
    stack: textOf(error.stack),
    url: textOf(fields.url),
    requestId: textOf(fields.requestId),
    caller: textOf(fields.caller),
    commandId: textOf(fields.commandId),
  };
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

/** Without secrets, of bounded size, and fit for Postgres, so that no entry can fail the others' write. */
export function storable(entry: ErrorEntry): ErrorEntry {
  const fields = Object.entries(entry).map(([name, value]: [string, unknown]) => {
    if (typeof value !== 'string') return [name, value];
    return [name, toStorableText(redact(value).slice(0, name === 'stack' ? LONGEST_STACK : LONGEST_TEXT))];
  });
  return Object.fromEntries(fields) as ErrorEntry;
}

/** The same for repeats of an error, whichever request or command met it. */
export function fingerprintOf(entry: ErrorEntry): string {
  const { source, type, message, stack, url, line, column, commandId } = entry;
  // A browser's URL says where the error is. A service's says only what was asked.
  const place = source === 'browser' ? [url, line, column] : [];
  const essence = JSON.stringify([source, type, message, stack, place]).replace(UUID, '');
  // A command's error names its order or its amount, and a wave of poison must not push all else out of the log.
  const general = commandId === undefined ? essence : essence.replace(/\d+/g, '');
  return createHash('sha256').update(general).digest('base64url');
}
