import { createReadStream } from 'node:fs';
import iconv from 'iconv-lite';
import { StartupError } from '#errors';
import type { Notify } from '../import-options.js';

const NAME_IT = 'Name its encoding, such as --encoding windows-1251 or --encoding shift_jis.';
const UNICODE = /^utf-?(8|16le|16be)$/i;

// Read as Latin-1. Western text has a few accented letters among plain ones. Other code pages give runs of them,
// bytes that Windows-1252 leaves unused, or signs in the middle of words.
const NOT_WESTERN =
  /[\xc0-\xff]{3}|[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[a-z\xc0-\xff][\x82\x83\x86-\x89\xa2-\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbf][a-z\xc0-\xff]|[\xa1-\xbe][\xc0-\xff][\x80-\xff]/i;
const UTF8_SEQUENCE = /[\xc2\xc3\xc5][\x80-\xbf]|[\xe2-\xef][\x80-\xbf]{2}/;

/** The file's text, piece by piece, less any byte-order mark. Bytes that are not of the encoding are refused. */
export async function* textOf(path: string, encoding: string): AsyncIterable<string> {
  const decode = decoderFor(encoding);
  for await (const bytes of createReadStream(path)) yield decode(bytes as Buffer);
  yield decode();
}

function decoderFor(encoding: string): (bytes?: Buffer) => string {
  const invalid = (): StartupError => new StartupError(`The file is not valid ${encoding}. ${NAME_IT}`);
  if (UNICODE.test(encoding)) {
    const decoder = new TextDecoder(encoding.replace(/^utf-?/i, 'utf-'), { fatal: true });
    return (bytes) => {
      try {
        return decoder.decode(bytes, { stream: bytes !== undefined });
      } catch {
        throw invalid();
      }
    };
  }
  if (!iconv.encodingExists(encoding)) throw new StartupError(`There is no encoding '${String(encoding)}'.`);
  const decoder = iconv.getDecoder(encoding);
  return (bytes) => {
    const text = (bytes ? decoder.write(bytes) : decoder.end()) ?? '';
    if (text.includes('\uFFFD')) throw invalid();
    return text;
  };
}

/** `head` is the file's first bytes. */
export async function detectEncoding(path: string, head: Buffer, notify: Notify): Promise<string> {
  const start = head.toString('latin1');
  if (start.startsWith('\xff\xfe\0\0')) return 'utf-32le';
  if (start.startsWith('\xff\xfe') || /^([^\0]\0){2}/.test(start)) return 'utf-16le';
  if (start.startsWith('\xfe\xff') || /^(\0[^\0]){2}/.test(start)) return 'utf-16be';
  if (await isUtf8(path)) return 'utf-8';

  let carried = '';
  for await (const piece of createReadStream(path, 'latin1')) {
    const text = carried + (piece as string);
    if (UTF8_SEQUENCE.test(text) || NOT_WESTERN.test(text)) {
      throw new StartupError(`The file is neither UTF-8 throughout nor plainly Windows-1252. ${NAME_IT}`);
    }
    carried = text.slice(-3);
  }
  notify('The file is not UTF-8, and is read as Windows-1252. --encoding names another.');
  return 'windows-1252';
}

async function isUtf8(path: string): Promise<boolean> {
  try {
    const pieces = textOf(path, 'utf-8')[Symbol.asyncIterator]();
    while (!(await pieces.next()).done);
    return true;
  } catch {
    return false;
  }
}
