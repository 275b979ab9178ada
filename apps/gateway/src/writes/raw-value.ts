import type { Limits } from '#config';
import { LanewayError } from '#errors';
import { isStorableText, type Json, parseJson, parseUntrustedJson } from '#json';
import type { Property } from '#model';
import type { Body } from '../http/bodies.js';
import { decodeText } from '../http/decode-text.js';

const JSON_NUMBER_OR_BOOLEAN = /^(true|false|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)$/;

/** The JSON value that a body sent to `…/$value` stands for. */
export function rawValueOf(
  { name, type }: Property,
  body: Body | undefined,
  contentType: string | undefined,
  limits: Limits,
): Json {
  const bytes = Buffer.isBuffer(body) ? body : Buffer.alloc(0);
  if (type.edm === 'Edm.Binary') return bytes.toString('base64url');

  const [, charset = null] = /;\s*charset="?([\w-]+)/i.exec(contentType ?? '') ?? [];
  const text = decodeText(bytes, charset);
  if (type.edm === 'Edm.Untyped') return parseUntrustedJson(text, limits.nesting);
  if (!isStorableText(text))
    throw new LanewayError('InvalidValue', `${name} holds a NUL, which Postgres cannot store.`, {
      target: name,
    });
  if (type.edm === 'Edm.String') return text;
  return JSON_NUMBER_OR_BOOLEAN.test(text.trim()) ? parseJson(text) : text.trim();
}
