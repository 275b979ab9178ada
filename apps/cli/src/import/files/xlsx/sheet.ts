import type { Json } from '#json';
import type { Spool } from '../../spool.js';
import type { Cells } from '../source.js';
import type { Archive, Attributes } from './archive.js';
import { type NumberFormat, numericCell } from './number-formats.js';
import { RichText } from './shared-strings.js';

export interface Workbook {
  readonly archive: Archive;
  readonly strings: Spool;
  readonly formats: readonly NumberFormat[];
  readonly dateSystem: 1900 | 1904;
}

/** A sheet's rows. After them, `merged` hears of each range of merged cells, such as `A2:A4`. */
export async function* rowsOfSheet(
  workbook: Workbook,
  part: string,
  merged?: (range: string) => void,
): AsyncIterable<Cells> {
  const rows: Cells[] = [];
  const inline = new RichText();
  let row: { line: number; cells: Json[]; fault?: string } = { line: 0, cells: [] };
  let cell: { attributes: Attributes; stored?: string; hasFormula?: boolean } = { attributes: {} };

  function endCell(): void {
    const { r: address = '', t: type, s: style } = cell.attributes;
    const { stored = '', hasFormula } = cell;
    if (type === 'e') row.fault = `The cell ${address} holds the error ${stored}.`;
    if (hasFormula && stored === '' && type !== 'str') {
      row.fault = `The formula in ${address} has no saved value. Open the workbook and save it again.`;
    }
    while (row.cells.length < columnOf(address)) row.cells.push(null);
    row.cells.push(
      valueOf(workbook, type, type === 'inlineStr' ? inline.take() : stored, Number(style ?? 0)),
    );
  }

  const pieces = workbook.archive.stream(
    part,
    {
      open(name, attributes) {
        inline.open(name);
        if (name === 'row') row = { line: Number(attributes.r ?? row.line + 1), cells: [] };
        if (name === 'c') cell = { attributes };
        if (name === 'f') cell.hasFormula = true;
        if (name === 'mergeCell') merged?.(attributes.ref ?? '');
      },
      close(name, text) {
        inline.close(name, text);
        if (name === 'v') cell.stored = text;
        if (name === 'c') endCell();
        if (name === 'row') rows.push(row);
      },
    },
    () => rows.splice(0),
  );
  for await (const gathered of pieces) yield* gathered;
}

function columnOf(address: string): number {
  const letters = /^[A-Z]{0,3}/.exec(address)?.[0] ?? '';
  return [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function valueOf(
  { strings, formats, dateSystem }: Workbook,
  type: string | undefined,
  stored: string,
  style: number,
): Json {
  if (stored === '') return null;
  if (type === 'b') return stored === '1';
  if (type === undefined || type === 'n') return numericCell(stored, formats[style] ?? 'number', dateSystem);
  return (type === 's' ? strings.at(Number(stored)) : stored)?.trim() || null;
}
