import { SaxesParser } from 'saxes';
import type { Limits } from '#config';
import { LanewayError } from '#errors';
import { decodeText } from '../../http/decode-text.js';
import { unescapeName, unescapeText } from '../xml-escapes.js';
import { checkDepth, type Field, newField } from './field.js';

const DECLARED_ENCODING = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)/;
const DECLARATION_BYTES = 200;
const OF_XML_ITSELF = /^(?:xmlns$|.*:)/;

/** The root element. The parser knows only XML's five entities, and a DTD is refused, so nothing is ever fetched. */
export function readXml(bytes: Buffer, charset: string | null, limits: Limits): Field {
  const document = newField('');
  const open = [document];
  const current = (): Field => open.at(-1) ?? document;
  const append = (text: string): void => {
    const field = current();
    if (field.text !== null) field.text += text;
    else if (text.trim() !== '') throw malformed(`<${field.name}> is nil, but has text.`);
  };

  const parser = new SaxesParser();
  parser.on('error', ({ message }) => {
    throw malformed(message);
  });
  parser.on('doctype', () => {
    throw malformed('it has a DOCTYPE, and DTDs are never read. Leave it out.');
  });
  parser.on('opentag', ({ name, attributes }) => {
    checkDepth(open.length, limits);
    const field = fieldOf(name, attributes);
    current().parts.push(field);
    open.push(field);
  });
  parser.on('text', append);
  parser.on('cdata', append);
  parser.on('closetag', () => {
    const field = open.pop() ?? document;
    if (field.parts.length > 0 && field.text?.trim())
      throw malformed(`<${field.name}> has text beside elements or attributes.`);
    field.text &&= unescapeText(field.text);
  });
  parser.write(decodeText(bytes, charset ?? declaredEncoding(bytes)).trimStart()).close();
  return document.parts[0] ?? document;
}

/** An attribute with no prefix counts as an element. Prefixes, and so namespaces, are passed over. */
function fieldOf(tag: string, attributes: Readonly<Record<string, string>>): Field {
  const field = newField(unescapeName(tag.slice(tag.indexOf(':') + 1)));
  for (const [name, value] of Object.entries(attributes)) {
    if (name.endsWith(':nil') && /^\s*(true|1)\s*$/.test(value)) field.text = null;
    if (!OF_XML_ITSELF.test(name))
      field.parts.push({ ...newField(unescapeName(name)), text: unescapeText(value) });
  }
  return field;
}

/** A declaration that can be read byte by byte is not in UTF-16, though .NET's string writers say so. */
function declaredEncoding(bytes: Buffer): string | null {
  const [, encoding = null] = DECLARED_ENCODING.exec(bytes.toString('latin1', 0, DECLARATION_BYTES)) ?? [];
  return /^utf-?16/i.test(encoding ?? '') ? null : encoding;
}

function malformed(problem: string): LanewayError {
  return new LanewayError('MalformedXml', `The body cannot be read as XML: ${problem}`);
}
