import { ExactNumber, type Json } from '#json';
import type { Archive } from './archive.js';

/** What a cell's format makes of its number. A width is that of a code with leading zeros, such as `00000`. */
export type NumberFormat = 'number' | 'date' | 'time' | { readonly width: number };

const DAY = 86_400_000;
// Day 0 of each date system. The older one counts a 29 February 1900 that never was.
const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
const LAST_DAY = 2_958_465;
const DIGITS_SHOWN = 15;

/** The format of each cell style, by its index. */
export async function readNumberFormats(archive: Archive): Promise<NumberFormat[]> {
  const custom = new Map<number, string>();
  const formats: NumberFormat[] = [];
  let inCellStyles = false;
  await archive.read('xl/styles.xml', {
    open(name, { numFmtId, formatCode = '' }) {
      const id = Number(numFmtId);
      if (name === 'numFmt') custom.set(id, formatCode);
      if (name === 'cellXfs') inCellStyles = true;
      if (name === 'xf' && inCellStyles) formats.push(formatOfCode(custom.get(id) ?? builtInCode(id)));
    },
    close(name) {
      if (name === 'cellXfs') inCellStyles = false;
    },
  });
  return formats;
}

function builtInCode(id: number): string {
  const within = (first: number, last: number): boolean => id >= first && id <= last;
  if (within(18, 21) || within(32, 33) || within(45, 47)) return 'h:mm';
  return within(14, 22) || within(27, 36) || within(50, 58) ? 'yyyy' : '';
}

function formatOfCode(code: string): NumberFormat {
  const bare = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, '');
  if (/[yd]|mmm/i.test(bare)) return 'date';
  if (/[hs]/i.test(bare)) return 'time';
  return /^0{2,}$/.test(bare) ? { width: bare.length } : 'number';
}

/** A numeric cell as its user sees it: a date or a time in ISO form, or a number without a double's noise. */
export function numericCell(stored: string, format: NumberFormat, system: keyof typeof EPOCHS): Json {
  const number = Number(stored);
  if ((format === 'date' || format === 'time') && number >= 0 && number <= LAST_DAY) {
    const days = system === 1900 && number >= 1 && number < 60 ? number + 1 : number;
    const instant = new Date(EPOCHS[system] + Math.round(days * DAY)).toISOString().replace(/(\.000)?Z$/, '');
    if (format === 'date') return instant.replace('T00:00:00', '');
    if (number < 1) return instant.slice('yyyy-mm-ddT'.length);
  }
  if (/^-?\d+$/.test(stored))
    return typeof format === 'object' ? stored.padStart(format.width, '0') : new ExactNumber(stored);
  return Number.isFinite(number) ? Number(number.toPrecision(DIGITS_SHOWN)) : stored;
}
