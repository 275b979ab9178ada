import { StartupError } from '#errors';
import type { Json } from '#json';
import type { Cells, SourceRecord } from './source.js';

/** How far down the header may be. */
export const HEADER_ROWS = 50;

export interface Header {
  readonly line: number;
  /** Empty for a column with no name. */
  readonly names: readonly string[];
  /** How many of them the set knows. */
  readonly known: number;
  /** Whether there is text above it. */
  readonly hasTitle: boolean;
}

function isBlank(cell: Json | undefined): boolean {
  return cell === undefined || cell === null || cell === '';
}

/** The first row with the most names that the set knows. */
export function findHeader(rows: readonly Cells[], isKnown: (name: string) => boolean): Header | undefined {
  let best: Header | undefined;
  let hasTitle = false;
  for (const { line, cells } of rows) {
    const names = cells.map((cell) =>
      typeof cell === 'string' ? cell.trim() : isBlank(cell) ? '' : JSON.stringify(cell),
    );
    const known = names.filter((name) => name !== '' && isKnown(name)).length;
    if (known > (best?.known ?? 0)) best = { line, names, known, hasTitle };
    hasTitle ||= !cells.every(isBlank);
  }
  return best;
}

export function noHeader(): StartupError {
  return new StartupError(
    `None of the first ${HEADER_ROWS} rows names a property of the set. The file needs a header row.`,
  );
}

/** The rows below the header, less the empty ones. `ragged` rows may end early, as a spreadsheet's do. */
export async function* recordsBelow(
  header: Header,
  rows: AsyncIterable<Cells>,
  ragged: boolean,
): AsyncIterable<SourceRecord> {
  const { names } = header;
  const width = names.findLastIndex((name) => name !== '') + 1;
  for await (const { line, cells, fault } of rows) {
    if (line <= header.line || (!fault && cells.every(isBlank))) continue;
    const stray = cells.findIndex((cell, index) => !isBlank(cell) && !names[index]);
    const fields = names.flatMap((name, index) =>
      name === '' ? [] : [[name, cells[index] ?? null] as const],
    );
    if (fault) yield { line, fields, fault };
    else if (stray >= 0)
      yield { line, fields, fault: `Its cell ${stray + 1} has a value, but no name in the header.` };
    else if (!ragged && cells.length < width)
      yield { line, fields, fault: `It has ${cells.length} cells, and the header has ${width}.` };
    else yield { line, fields };
  }
}
