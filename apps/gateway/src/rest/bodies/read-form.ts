import type { Limits } from '#config';
import { LanewayError } from '#errors';
import { decodeText } from '../../http/decode-text.js';
import { checkDepth, type Field, newField } from './field.js';

/** `Artist.Name`, `Artist[Name]`, `Songs[0][Title]` and `Tags[]` all name parts. */
const SEPARATOR = /\]?\.|\]?\[/;

/** The fields of `application/x-www-form-urlencoded`. A name that comes again is another field of that name. */
export function readForm(bytes: Buffer, charset: string | null, limits: Limits): Field {
  const text = bytes.toString('latin1').trim();
  if (/^[{[<]/.test(text)) {
    const message = 'The body is sent as a form, but looks like JSON or XML. Set its Content-Type.';
    throw new LanewayError('UnsupportedMediaType', message);
  }
  const form = newField('');
  const groups = new Map<Field, Map<string, Field>>();
  const groupIn = (parent: Field, name: string): Field => {
    const known = groups.get(parent) ?? new Map<string, Field>();
    const group = known.get(name) ?? newField(name);
    if (!known.has(name)) parent.parts.push(group);
    groups.set(parent, known.set(name, group));
    return group;
  };

  for (const pair of text.split('&').filter(Boolean)) {
    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    const name = decode(pair.slice(0, equals), charset);
    const path = name.includes('@') ? [name] : name.replace(/\]$/, '').split(SEPARATOR);
    checkDepth(path.length, limits);
    const field = { ...newField(path.pop() ?? ''), text: decode(pair.slice(equals + 1), charset) };
    path.reduce(groupIn, form).parts.push(field);
  }
  return form;
}

/** The escapes stand for bytes of the charset, which URLSearchParams would take to be UTF-8. */
function decode(encoded: string, charset: string | null): string {
  const spaced = encoded.replaceAll('+', ' ');
  if (!/[%\x80-\xFF]/.test(spaced)) return spaced;
  const bytes = spaced.replace(/%([\da-f]{2})/gi, (_escape, code: string) =>
    String.fromCharCode(Number.parseInt(code, 16)),
  );
  return decodeText(Buffer.from(bytes, 'latin1'), charset);
}
