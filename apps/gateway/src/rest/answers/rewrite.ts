import type { Column, Layout } from '#query';
import { csvHeader, csvRows } from './csv.js';
import { itemsOf, membersOf } from './json-parts.js';
import type { Representation } from './representation.js';
import { countedXmlDocument, xmlDocument } from './xml.js';

/** A whole answer, given as JSON text, in another format. */
export function rewrite(json: string, format: Representation['format'], layout: Partial<Layout>): string {
  if (format === 'json') return json;
  if (format === 'xml') return asXml(json, layout);
  const rows = json.startsWith('[') && !layout.property ? itemsOf(json) : [json];
  if (format === 'jsonl') return jsonLines(rows);
  const columns = layout.columns ?? columnsOf(rows, layout);
  return csvHeader(columns, layout.property?.name) + csvRows(columns, rows);
}

/** A line break in JSON text is never inside a string. */
export function jsonLines(rows: readonly string[]): string {
  return rows.map((row) => `${row.replace(/[\r\n]/g, ' ')}\n`).join('');
}

function asXml(json: string, { set, property, isCollection }: Partial<Layout>): string {
  const content = property ? { type: property.type } : { set };
  if (isCollection && json.startsWith('{')) return countedXmlDocument(json, content);
  return xmlDocument((property ?? set)?.name ?? 'Result', json, content);
}

/** For an answer that no query laid out, such as that of a write. */
function columnsOf(rows: readonly string[], { set, property }: Partial<Layout>): Column[] {
  if (property || !rows.every((row) => row.startsWith('{'))) return [{ path: [], type: property?.type }];
  const names = new Set(rows.flatMap((row) => [...membersOf(row).keys()]));
  return [...names].map((name) => ({ path: [name], type: set?.properties.get(name)?.type }));
}
