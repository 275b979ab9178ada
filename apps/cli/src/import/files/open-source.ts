import { open, stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { StartupError } from '#errors';
import { FORMATS, type ImportOptions, type Notify } from '../import-options.js';
import { openCsv } from './csv.js';
import { detectEncoding, textOf } from './encoding.js';
import { openJson } from './json.js';
import type { Source } from './source.js';
import { openWorkbook } from './xlsx/workbook.js';

const NOT_TEXT = new Map([
  ['d0cf11e0', 'an old .xls workbook, or one with a password. Save it as .xlsx, with no password'],
  ['1f8b08', 'compressed with gzip. Unpack it'],
  ['255044462d', 'a PDF'],
]);

/** Works out how a file is written: by the options, else by its first bytes and its name. */
export async function openSource(
  path: string,
  options: ImportOptions,
  set: { readonly name: string; readonly isKnown: (name: string) => boolean },
  notify: Notify,
): Promise<Source> {
  const head = await firstBytes(path);
  const signature = head.toString('hex');
  for (const [start, what] of NOT_TEXT)
    if (signature.startsWith(start)) throw new StartupError(`The file is ${what}.`);
  if (signature.startsWith('504b0304') || options.format === 'xlsx') {
    return openWorkbook(path, { named: options.sheet, setName: set.name, isKnown: set.isKnown }, notify);
  }

  const encoding = options.encoding ?? (await detectEncoding(path, head, notify));
  const text = (): AsyncIterable<string> => textOf(path, encoding);
  const extension = extname(path).slice(1).toLowerCase().replace('ndjson', 'jsonl');
  const named = FORMATS.find((known) => known === extension && known !== 'xlsx');
  const format = options.format ?? named ?? (/^[^!-~]*[[{]/.test(head.toString('latin1')) ? 'json' : 'csv');
  if (format === 'json' || format === 'jsonl') return openJson(text, format === 'jsonl', set.isKnown);
  const delimiter =
    options.delimiter?.replace(/^(tab|\\t)$/, '\t') ?? (options.format === 'tsv' ? '\t' : undefined);
  return openCsv(text, delimiter, set.isKnown, notify);
}

async function firstBytes(path: string): Promise<Buffer> {
  try {
    if (!(await stat(path)).isFile())
      throw new Error('it is read several times, so it must be an ordinary file');
    const file = await open(path);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(64)).finally(() => file.close());
    if (bytesRead === 0) throw new Error('it is empty');
    return buffer.subarray(0, bytesRead);
  } catch (error) {
    throw new StartupError(`${path} cannot be imported: ${(error as Error).message}.`);
  }
}
