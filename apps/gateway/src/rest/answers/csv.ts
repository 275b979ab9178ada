import type { Column } from '#query';
import { membersOf, textOf } from './json-parts.js';

const BYTE_ORDER_MARK = '\uFEFF';
/** What a spreadsheet would run. Quotes already before it count, so that taking one off always gives the text back. */
const FORMULA = /^'*[=+\-@\t\r]/;
const NEEDS_QUOTES = /^$|^\s|\s$|[",\r\n]/;

/** `valueName` heads the one column of rows that are no objects. */
export function csvHeader(columns: readonly Column[], valueName = 'Value'): string {
  return BYTE_ORDER_MARK + linesOf([columns.map(({ path }) => guarded(path.join('/') || valueName))]);
}

/** Each row is JSON text. */
export function csvRows(columns: readonly Column[], rows: readonly string[]): string {
  return linesOf(
    rows.map((row) => {
      const members = row.startsWith('{') ? membersOf(row) : undefined;
      return columns.map((column) => {
        const [name, ...inner] = column.path;
        const value = name === undefined ? row : members?.get(name);
        return cellOf(column, inner.reduce(memberOf, value));
      });
    }),
  );
}

function memberOf(object: string | undefined, name: string): string | undefined {
  return object?.startsWith('{') ? membersOf(object).get(name) : undefined;
}

function cellOf({ type }: Column, json = 'null'): string | null {
  if (json === 'null') return null;
  if (!json.startsWith('"') || type?.edm === 'Edm.Untyped') return json;
  const isText = type === undefined || type.edm === 'Edm.String';
  return isText ? guarded(textOf(json)) : textOf(json);
}

function guarded(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

function linesOf(records: readonly (readonly (string | null)[])[]): string {
  return records.map((cells) => `${cells.map(written).join(',')}\r\n`).join('');
}

/** Null is an empty cell, and so an empty text is quoted. */
function written(cell: string | null): string {
  if (cell === null) return '';
  return NEEDS_QUOTES.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}
