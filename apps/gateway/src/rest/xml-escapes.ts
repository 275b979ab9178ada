// XML cannot hold most control characters, even as references, and its names take fewer characters than ours.
// Both are written `_xHHHH_`, as SQL/XML and .NET do. An underscore that only looks like that is escaped itself.

const UNWRITABLE_CODE = String.raw`00[01][\dA-F]|005F|FFF[EF]`;
const ESCAPED_IN_TEXT = new RegExp(`_x(${UNWRITABLE_CODE})_`, 'g');
const UNSAFE_IN_TEXT = new RegExp(
  String.raw`[&<>"'\r\x85\u2028]|[^\t\n\x20-\uFFFD]|_(?=x(?:${UNWRITABLE_CODE}))`,
  'g',
);
const LETTER = String.raw`A-Za-z_\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u3001-\uD7FF`;
const UNSAFE_IN_NAME = new RegExp(String.raw`^[^${LETTER}]|[^${LETTER}\d.-]|_(?=x[\dA-F]{4})`, 'g');

const REFERENCES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
  // A parser may turn these into a line feed.
  '\r': '&#xD;',
  '\x85': '&#x85;',
  '\u2028': '&#x2028;',
};

export function escapeText(text: string): string {
  return text.replace(UNSAFE_IN_TEXT, (character) => REFERENCES[character] ?? escaped(character));
}

export function escapeName(name: string): string {
  return name.replace(UNSAFE_IN_NAME, escaped) || '_';
}

/** For text that a parser has read, and so has no references left. */
export function unescapeText(text: string): string {
  return text.replace(ESCAPED_IN_TEXT, unescaped);
}

export function unescapeName(name: string): string {
  return name.replace(/_x([\dA-F]{4})_/g, unescaped);
}

function escaped(character: string): string {
  return `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
}

function unescaped(_escape: string, code: string): string {
  return String.fromCharCode(Number.parseInt(code, 16));
}
