import { LanewayError } from '#errors';
import { isStorableText } from '#json';
import { excerpt } from './place.js';

// A plus that is the sign of a zone offset or of an exponent is captured; any other is not.
const PLUS = /((?<=T\d\d:\d\d(?::\d\d(?:\.\d{1,12})?)?)\+(?=\d\d:\d\d)|(?<=\de)\+(?=\d))|\+/gi;
const QUOTED = /((?:'|%27).*?(?:'|%27))/;

/** Undoes percent-encoding, exactly once. */
export function decode(raw: string, target: string): string {
  let text: string;
  try {
    text = raw.includes('%') ? decodeURIComponent(raw) : raw;
  } catch {
    const reason = `'${excerpt(raw)}' is not percent-encoded UTF-8. Write a percent sign as %25.`;
    throw new LanewayError('SyntaxError', reason, { target });
  }
  if (!isStorableText(text)) {
    throw new LanewayError('SyntaxError', 'A URL cannot hold a NUL or a lone surrogate.', { target });
  }
  return text;
}

/**
 * Decodes the value of a query option. Form encoders write a space as `+`, and other clients leave a real
 * plus as it is. A value that spells a space another way came from the latter, so its quoted text keeps its pluses.
 */
export function decodeOptionValue(raw: string, target: string): string {
  if (raw.includes('#')) throw new LanewayError('SyntaxError', "Write '#' in a query as %23.", { target });
  if (!raw.includes('+')) return decode(raw, target);
  const withColons = raw.replace(/%3A/gi, ':');
  const pieces = /%20| /.test(raw) ? withColons.split(QUOTED) : [withColons];
  const spaced = pieces.map((piece, index) =>
    index % 2 === 1 ? piece : piece.replace(PLUS, (_plus, sign?: string) => sign ?? ' '),
  );
  return decode(spaced.join(''), target);
}
