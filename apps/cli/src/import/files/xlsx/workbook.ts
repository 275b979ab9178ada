import { posix } from 'node:path';
import { StartupError } from '#errors';
import type { Notify } from '../../import-options.js';
import type { Cells, Source } from '../source.js';
import { findHeader, type Header, HEADER_ROWS, noHeader, recordsBelow } from '../table.js';
import { Archive } from './archive.js';
import { readNumberFormats } from './number-formats.js';
import { readSharedStrings } from './shared-strings.js';
import { rowsOfSheet, type Workbook } from './sheet.js';

interface Sheet {
  readonly name: string;
  readonly part: string;
}

export interface SheetChoice {
  /** The sheet that the user named. */
  readonly named: string | undefined;
  readonly setName: string;
  readonly isKnown: (name: string) => boolean;
}

export async function openWorkbook(path: string, choice: SheetChoice, notify: Notify): Promise<Source> {
  const archive = await Archive.open(path);
  if (!archive.has('xl/workbook.xml'))
    throw new StartupError('The file is a zip archive, but not an xlsx workbook.');
  const { sheets, dateSystem } = await readContents(archive);
  const workbook = {
    archive,
    dateSystem,
    strings: await readSharedStrings(archive),
    formats: await readNumberFormats(archive),
  };

  const { sheet, header } = await chooseSheet(workbook, sheets, choice);
  if (sheets.length > 1) notify(`Reading the sheet '${sheet.name}'.`);
  if (header.hasTitle) notify(`The header is in row ${header.line}. What stands above it is left out.`);
  const refuseMerged = (range: string): void => {
    const [first = 0, last = 0] = (range.match(/\d+/g) ?? []).map(Number);
    if (last <= header.line || first === last) return;
    throw new StartupError(
      `The cells ${range} are merged, so all but the first row would read as empty. Unmerge and fill them.`,
    );
  };
  return {
    isTable: true,
    records: () => recordsBelow(header, rowsOfSheet(workbook, sheet.part, refuseMerged), true),
  };
}

async function readContents(
  archive: Archive,
): Promise<{ sheets: Sheet[]; dateSystem: Workbook['dateSystem'] }> {
  const parts = new Map<string | undefined, string>();
  await archive.read('xl/_rels/workbook.xml.rels', {
    open: (_, { Id, Target = '' }) => parts.set(Id, posix.resolve('/xl', Target).slice(1)),
  });
  const sheets: Sheet[] = [];
  let dateSystem: Workbook['dateSystem'] = 1900;
  await archive.read('xl/workbook.xml', {
    open(element, attributes) {
      const id = Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1];
      if (element === 'sheet') sheets.push({ name: attributes.name ?? '', part: parts.get(id) ?? '' });
      if (element === 'workbookPr' && ['1', 'true'].includes(attributes.date1904 ?? '')) dateSystem = 1904;
    },
  });
  return { sheets, dateSystem };
}

/** The one that was named, or the one named like the set, or the only one with a header that fits. */
async function chooseSheet(
  workbook: Workbook,
  sheets: readonly Sheet[],
  { named, setName, isKnown }: SheetChoice,
): Promise<{ sheet: Sheet; header: Header }> {
  const listed = (some: readonly Sheet[]): string => some.map(({ name }) => `'${name}'`).join(', ');
  const byName = sheets.filter(({ name }) => name.toLowerCase() === (named ?? setName).toLowerCase());
  if (named !== undefined && byName.length === 0)
    throw new StartupError(`There is no sheet '${named}'. The workbook has ${listed(sheets)}.`);

  const fitting: { sheet: Sheet; header: Header }[] = [];
  for (const sheet of byName.length > 0 ? byName : sheets) {
    const first: Cells[] = [];
    for await (const row of rowsOfSheet(workbook, sheet.part)) if (first.push(row) === HEADER_ROWS) break;
    const header = findHeader(first, isKnown);
    if (header) fitting.push({ sheet, header });
  }
  if (fitting.length > 1) {
    throw new StartupError(
      `The sheets ${listed(fitting.map(({ sheet }) => sheet))} could each be meant. Choose one with --sheet.`,
    );
  }
  if (!fitting[0]) throw noHeader();
  return fitting[0];
}
