import { isIP, SocketAddress } from 'node:net';
import { didYouMean } from '#errors';
import { isStorableText, type Json } from '#json';
import type { EnumType, ValueType } from '../model.js';
import { mustBe, Refusal } from './refusal.js';
import { trimTrailing } from './trim-trailing.js';

const GUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const BASE64 = /^[\w+/-]*={0,2}$/;
const LABELS_SHOWN = 12;
// A cast to these cuts what is too long, with no error.
const BYTE_LIMITS = new Map([
  ['name', 63],
  ['char', 1],
]);

export function readGuid(value: Json): string | Refusal {
  return typeof value === 'string' && GUID.test(value)
    ? value.toLowerCase()
    : mustBe("a GUID, such as '01234567-89ab-cdef-0123-456789abcdef'");
}

/** Takes both alphabets of base64, padded or not. */
export function readBinary(value: Json): string | Refusal {
  if (typeof value !== 'string' || !BASE64.test(value) || trimTrailing(value, '=').length % 4 === 1) {
    return mustBe('binary data in base64url');
  }
  return `\\x${Buffer.from(value, 'base64').toString('hex')}`;
}

export function readString(value: Json, type: ValueType): string | Refusal {
  // A key may be given as 7 where its column holds '7'.
  const text = typeof value === 'number' && Number.isSafeInteger(value) ? String(value) : value;
  if (typeof text !== 'string') return mustBe('a string');
  if (!isStorableText(text))
    return new Refusal('holds a NUL or a lone surrogate, which Postgres cannot store');
  if (type.enum) return readLabel(text, type.enum);
  if (type.baseName === 'inet' || type.baseName === 'cidr') return readAddress(text);
  const byteLimit = BYTE_LIMITS.get(type.baseName) ?? Infinity;
  return byteLimit < Infinity && Buffer.byteLength(text) > byteLimit
    ? new Refusal(`may have at most ${byteLimit} bytes`)
    : text;
}

function readLabel(text: string, { members }: EnumType): string | Refusal {
  if (members.includes(text)) return text;
  const shown = members.slice(0, LABELS_SHOWN).map((member) => `'${member}'`);
  const rest = members.length > shown.length ? ` or ${members.length - shown.length} more` : '';
  return new Refusal(`must be one of ${shown.join(', ')}${rest}`, didYouMean(text, members));
}

function readAddress(text: string): string | Refusal {
  const [, address = '', prefix] = /^([\da-f.:]+)(?:\/(\d{1,3}))?$/i.exec(text) ?? [];
  const family = isIP(address);
  const bits = family === 4 ? 32 : 128;
  if (family === 0 || Number(prefix) > bits)
    return mustBe("an IP address, such as '192.0.2.1' or '2001:db8::/32'");
  const shortest = family === 4 ? address : new SocketAddress({ address, family: 'ipv6' }).address;
  return Number(prefix ?? bits) === bits ? shortest : `${shortest}/${Number(prefix)}`;
}

/** Postgres counts characters, where JavaScript counts UTF-16 units. */
export function lengthMisfit(text: string, { maxLength = Infinity }: ValueType): Refusal | undefined {
  const fits =
    text.length <= maxLength || (text.length <= 2 * maxLength && Array.from(text).length <= maxLength);
  return fits ? undefined : new Refusal(`may have at most ${maxLength} characters`);
}

/** One spelling for texts that the column holds equal. */
export function canonicalString(text: string, type: ValueType): string {
  const unpadded = type.baseName === 'bpchar' ? trimTrailing(text, ' ') : text;
  if (type.looseCollation)
    return lowerCase(
      unpadded
        .normalize('NFKD')
        .replace(/[\p{M}\p{Cf}]/gu, '')
        .toUpperCase(),
    );
  if (type.baseName === 'citext') return lowerCase(text);
  return type.baseName.startsWith('macaddr') ? text.toLowerCase().replace(/[^\da-f]/g, '') : unpadded;
}

/** Locales disagree on the final sigma and the dotted capital I, so both readings are folded together. */
function lowerCase(text: string): string {
  return text.toLowerCase().replaceAll('ς', 'σ').replaceAll('i\u0307', 'i');
}
