import { isAscii } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { LanewayError } from '#errors';

/** How a body's first bytes, in hexadecimal, give its encoding away. */
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^efbbbf/, 'utf-8'],
  [/^(fffe0000|0000feff|..000000|000000..)/, 'utf-32'],
  // With no byte-order mark, UTF-16 shows in the zero half of a first character that is ASCII.
  [/^(fffe|..00)/, 'utf-16le'],
  [/^(feff|00..)/, 'utf-16be'],
];

/** Decodes a body by its byte-order mark, else by its declared charset, else as UTF-8. It never guesses. */
export function decodeText(bytes: Buffer, declared: string | null): string {
  // A zero in either of the first two bytes would give UTF-16 or UTF-32 away.
  if ((declared === null || declared === 'utf-8') && isAscii(bytes) && bytes[0] && bytes[1])
    return bytes.toString();
  const start = bytes.toString('hex', 0, 4);
  const charset = SIGNATURES.find(([signature]) => signature.test(start))?.[1] ?? declared ?? 'utf-8';
  const decoder = decoderFor(charset);
  try {
    // Unless it is streaming, Node 20 reads Windows-1252 as Latin-1, and loses the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new LanewayError(
      'MalformedText',
      `The body is not valid ${decoder.encoding.toUpperCase()}. Send UTF-8, or name the charset in ` +
        "Content-Type, as in 'application/json; charset=windows-1252'.",
    );
  }
}

function decoderFor(charset: string): TextDecoder {
  try {
    // The web reads 'ascii' as Windows-1252, which would garble the UTF-8 that is often sent under that name.
    return new TextDecoder(/^(us-)?ascii$/i.test(charset) ? 'utf-8' : charset, { fatal: true });
  } catch {
    throw new LanewayError('UnsupportedMediaType', `The charset '${charset}' is not supported. Send UTF-8.`);
  }
}
