import { excerpt } from '#odata';
import { malformedBatch } from './batch.js';

// A message is handled as Latin-1 text, which keeps every byte as one character.

export interface Message {
  /** By their names in lower case. */
  readonly headers: Record<string, string>;
  readonly body: string;
}

export const CRLF = '\r\n';

const BOUNDARY = /^multipart\/mixed\s*;(?:.*;)?\s*boundary\s*=\s*(?:"([^"]+)"|([^\s;]+))/i;
const DELIMITER_END = /(--)?[ \t]*(?:\r?\n|$)/y;
const HEADER = /^([\w!#$%&'*+.^`|~-]+):(.*)$/;
const MOST_HEADER_BYTES = 16 * 1024;

/** Undefined unless the type is `multipart/mixed` with a boundary. */
export function boundaryOf(contentType: string | undefined): string | undefined {
  const [, quoted, bare] = BOUNDARY.exec(contentType ?? '') ?? [];
  return quoted ?? bare;
}

/** The parts of a multipart body, one at a time, so that too many are refused before all are read. */
export function* partsOf(body: string, boundary: string): Generator<string> {
  const text = `\n${body}`;
  const delimiter = `\n--${boundary}`;
  let start: number | undefined;
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + 1)) {
    DELIMITER_END.lastIndex = at + delimiter.length;
    const end = DELIMITER_END.exec(text);
    if (!end) continue;
    const next = DELIMITER_END.lastIndex;
    if (start !== undefined) yield text.slice(start, text[at - 1] === '\r' ? at - 1 : at);
    if (end[1]) return;
    start = next;
  }
  // A batch that was cut short must not be taken for a whole one.
  throw malformedBatch(`it does not end with '--${excerpt(boundary)}--'`);
}

export function parseMessage(text: string): Message {
  const blank = /^\r?\n|\n\r?\n/.exec(text);
  const head = text.slice(0, blank?.index);
  if (head.length > MOST_HEADER_BYTES)
    throw malformedBatch(`the headers of a part are over ${MOST_HEADER_BYTES} bytes`);

  const headers = new Map<string, string>();
  for (const line of head.replace(/\r?\n[ \t]+/g, ' ').split(/\r?\n|\r$/)) {
    if (line === '') continue;
    const [, name, value = ''] = HEADER.exec(line) ?? [];
    if (name === undefined) throw malformedBatch(`'${excerpt(line)}' is no header`);
    const earlier = headers.get(name.toLowerCase());
    headers.set(name.toLowerCase(), earlier === undefined ? value.trim() : `${earlier}, ${value.trim()}`);
  }
  return {
    headers: Object.fromEntries(headers),
    body: blank ? text.slice(blank.index + blank[0].length) : '',
  };
}

export function formatMessage(headers: Readonly<Record<string, string | undefined>>, body: string): string {
  const lines = Object.entries(headers).flatMap(([name, value]) =>
    value === undefined ? [] : `${usualCase(name)}: ${value}${CRLF}`,
  );
  return lines.join('') + CRLF + body;
}

export function formatMultipart(parts: readonly string[], boundary: string): string {
  return `${parts.map((part) => `--${boundary}${CRLF}${part}${CRLF}`).join('')}--${boundary}--${CRLF}`;
}

const IRREGULAR_WORDS = new Map([
  ['dataserviceversion', 'DataServiceVersion'],
  ['etag', 'ETag'],
  ['odata', 'OData'],
  ['entityid', 'EntityId'],
  ['id', 'ID'],
]);

/** Clients parse a batch's headers themselves, and several mind the case. */
function usualCase(name: string): string {
  return name.replace(
    /[a-z]+/g,
    (word) => IRREGULAR_WORDS.get(word) ?? word.charAt(0).toUpperCase() + word.slice(1),
  );
}
