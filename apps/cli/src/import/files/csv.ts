import { pipeline, Readable } from 'node:stream';
import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { StartupError } from '#errors';
import type { Notify } from '../import-options.js';
import type { Cells, Source } from './source.js';
import { findHeader, type Header, HEADER_ROWS, noHeader, recordsBelow } from './table.js';

const DELIMITERS = [',', ';', '\t', '|'];
const LONGEST_ROW = 4 * 1024 * 1024;
const LINE_END = /\r\n|\r|\n/g;
// An export puts this before text that a spreadsheet would run as a formula.
const FORMULA_GUARD = /^'(?='*[=+\-@\t\r])/;

interface CsvRow extends Cells {
  readonly raw: string;
}

export async function openCsv(
  text: () => AsyncIterable<string>,
  given: string | undefined,
  isKnown: (name: string) => boolean,
  notify: Notify,
): Promise<Source> {
  let best: { delimiter: string; header: Header; raw: string } | undefined;
  for (const delimiter of given === undefined ? DELIMITERS : [given]) {
    const rows = await firstRows(rowsOf(text(), delimiter, false));
    const header = findHeader(rows, isKnown);
    if (header && header.known > (best?.header.known ?? 0)) {
      best = { delimiter, header, raw: rows.find(({ line }) => line === header.line)?.raw ?? '' };
    }
  }
  if (!best) throw noHeader();

  const { delimiter, header, raw } = best;
  if (header.hasTitle) notify(`The header is on line ${header.line}. What stands above it is left out.`);
  // Where even the header is in quotes, everything is, and `""` is just an empty cell.
  const quotesMatter = !raw.trimStart().startsWith('"');
  return {
    isTable: true,
    decimal: delimiter === ',' ? 'point' : undefined,
    records: () => recordsBelow(header, rowsOf(text(), delimiter, quotesMatter), false),
  };
}

async function firstRows(rows: AsyncIterable<CsvRow>): Promise<CsvRow[]> {
  const first: CsvRow[] = [];
  try {
    for await (const row of rows) if (first.push(row) === HEADER_ROWS) break;
  } catch (error) {
    // It may be the delimiter that is wrong. If it is the file, reading its records says so.
    if (!(error instanceof StartupError && error.cause instanceof CsvError)) throw error;
  }
  return first;
}

async function* rowsOf(
  text: AsyncIterable<string>,
  delimiter: string,
  quotesMatter: boolean,
): AsyncIterable<CsvRow> {
  const options: Options = {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    trim: true,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: LONGEST_ROW,
  };
  let line = 1;
  let failure: CsvError | undefined;
  // Told this way, a fault does not take the rows before it down with the stream.
  const parser = parse({
    ...options,
    raw: true,
    skip_records_with_error: true,
    on_skip: (error) => void (failure ??= error),
  });
  pipeline(Readable.from(text), parser, () => undefined);

  for await (const { record, raw } of parser as AsyncIterable<{ record: string[]; raw: string }>) {
    if (failure && Number(failure.records) < parser.info.records - parser.readableLength) break;
    // Telling an empty text from an empty cell is slow, so it is done only for rows that may hold one.
    const cells =
      quotesMatter && raw.includes('""') && record.includes('')
        ? withEmptyTexts(raw, options)
        : record.map((cell) => cell || null);
    yield { line, raw, cells: cells.map((cell) => cell && cell.replace(FORMULA_GUARD, '')) };
    line += 1 + record.reduce((count, cell) => count + (cell.match(LINE_END)?.length ?? 0), 0);
  }
  if (failure) throw new StartupError(`Line ${line}: ${explain(failure)}`, { cause: failure });
}

function withEmptyTexts(raw: string, options: Options): (string | null)[] {
  const [cells = []] = parseAtOnce(raw, {
    ...options,
    cast: (cell, { quoting }) => (quoting ? cell : cell || null),
  });
  return cells;
}

function explain({ code }: CsvError): string {
  if (code === 'CSV_MAX_RECORD_SIZE')
    return `the row is over ${LONGEST_ROW} characters long. A quote may be left open.`;
  return code === 'CSV_QUOTE_NOT_CLOSED'
    ? 'a quote is opened and never closed.'
    : 'there is text after a closing quote.';
}
