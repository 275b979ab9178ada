import Table from 'cli-table3';
import { isJsonObject, type Json, type JsonObject, stringifyJson } from '#json';
import { printable } from '../printable.js';

const WIDEST_CELL = 80;
const BORDERS = ['top', 'bottom', 'left', 'right', 'mid'].flatMap((side) => [
  side,
  `${side}-mid`,
  `${side}-left`,
  `${side}-right`,
]);
const PLAIN = {
  chars: { ...Object.fromEntries(BORDERS.map((border) => [border, ''])), middle: '  ' },
  style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
};

/** A heading, and the path to its value in a row, such as `error.message`. */
export type Columns = Readonly<Record<string, string>>;

export function table(rows: readonly JsonObject[], columns: Columns): string {
  const drawn = new Table({ ...PLAIN, head: Object.keys(columns) });
  const cut = (text: string): string =>
    text.length > WIDEST_CELL ? `${text.slice(0, WIDEST_CELL - 1)}…` : text;
  for (const row of rows) drawn.push(Object.values(columns).map((path) => cut(cell(row, path))));
  return drawn.toString().replace(/ +$/gm, '');
}

/** One row, a field to a line, with nothing cut short. Empty fields are left out. */
export function fields(row: JsonObject, columns: Columns): string {
  const width = Math.max(...Object.keys(columns).map((name) => name.length));
  return Object.entries(columns)
    .map(([name, path]) => [name.padEnd(width), cell(row, path)])
    .filter(([, text]) => text !== '')
    .map((line) => line.join('  '))
    .join('\n');
}

function cell(row: JsonObject, path: string): string {
  const value = path
    .split('.')
    .reduce<Json | undefined>((at, name) => (isJsonObject(at) ? at[name] : undefined), row);
  if (value === undefined || value === null) return '';
  return printable(typeof value === 'string' ? value : stringifyJson(value));
}
