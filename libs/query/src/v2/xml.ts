import { V2_METADATA_NAMESPACE } from '#model';

export const ATOM_TYPE = 'application/atom+xml';
export const ATOM_NAMESPACE = 'http://www.w3.org/2005/Atom';
export const DATA_NAMESPACE = 'http://schemas.microsoft.com/ado/2007/08/dataservices';
export const PREFIXES = ` xmlns:d="${DATA_NAMESPACE}" xmlns:m="${V2_METADATA_NAMESPACE}"`;
export const XML_DECLARATION = '<?xml version="1.0" encoding="utf-8" standalone="yes"?>';

const SPECIAL = /[&<>"\r]|[^\t\n\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#xD;',
};

/** Text for an element or an attribute. What XML 1.0 cannot hold becomes the replacement character. */
export function escapeXml(text: string): string {
  return text.replace(SPECIAL, (character) => ESCAPES[character] ?? '\uFFFD');
}

/** Nothing where there is no text. */
export function element(name: string, text: string | undefined): string {
  return text === undefined ? '' : `<${name}>${escapeXml(text)}</${name}>`;
}

/** Those that have a value, each with a space before it. */
export function attributes(values: Readonly<Record<string, string | undefined>>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escapeXml(value)}"`))
    .join('');
}
