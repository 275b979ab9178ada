import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { FastifyReply } from 'fastify';
import { LanewayError } from '#errors';
import type { Layout, ReadRequest, ReadResponse } from '#query';
import { csvHeader, csvRows } from './csv.js';
import { itemsOf, membersOf } from './json-parts.js';
import type { Representation } from './representation.js';
import { jsonLines } from './rewrite.js';

const NEXT_LINK = /^<(.*)>; rel="next"$/;
const CONTINUED = '@odata.nextLink';
/** By how much a page shrinks when its rows are too large for one response. */
const SHRINK = 4;

/** The rows of each page of a collection, as JSON text. A page is read only when the one before it is used up. */
export async function* pagesOf(
  first: ReadRequest,
  pageSize: number,
  read: (request: ReadRequest) => Promise<ReadResponse>,
): AsyncGenerator<string[], void> {
  let url: string | undefined = first.url;
  let size = pageSize;
  while (url !== undefined) {
    let page: ReadResponse;
    try {
      page = await read({ ...first, url, headers: { ...first.headers, prefer: `maxpagesize=${size}` } });
    } catch (error) {
      const isTooLarge = error instanceof LanewayError && error.message.includes('(limits.responseBytes)');
      if (!isTooLarge || size === 1) throw error;
      size = Math.ceil(size / SHRINK);
      continue;
    }
    url = NEXT_LINK.exec(page.headers.link ?? '')?.[1]?.slice(first.root.length);
    yield itemsOf(page.body.toString());
  }
}

/** Streams the pages as fast as the client takes them. A failure after the first leaves the answer unfinished. */
export async function exportRows(
  pages: AsyncIterable<string[]>,
  { format, contentType }: Representation,
  { columns, property }: Layout,
  reply: FastifyReply,
): Promise<void> {
  const { raw } = reply;
  for await (const rows of pages) {
    if (format === 'csv') rows.forEach(refuseIncomplete);
    let text = format === 'csv' ? csvRows(columns, rows) : jsonLines(rows);
    if (!raw.headersSent) {
      raw.writeHead(200, reply.hijack().type(contentType).getHeaders() as OutgoingHttpHeaders);
      if (reply.request.method === 'HEAD') break;
      if (format === 'csv') text = csvHeader(columns, property?.name) + text;
    }
    if (!raw.write(text)) await drained(raw);
  }
  raw.end();
}

/** Resolves too if the caller goes. The read of the next page then ends the export. */
function drained(response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      response.off('drain', end).off('close', end);
      resolve();
    };
    if (response.destroyed) resolve();
    else response.on('drain', end).on('close', end);
  });
}

/** CSV has no place for the link to the rest of a nested collection. */
function refuseIncomplete(row: string): void {
  const names = row.startsWith('{') && row.includes(CONTINUED) ? [...membersOf(row).keys()] : [];
  const name = names.find((one) => one.endsWith(CONTINUED))?.slice(0, -CONTINUED.length);
  if (name === undefined) return;
  const message = `A row has more than a page of ${name} (limits.pageSize). Give it a $top, or export it by itself.`;
  throw new LanewayError('LimitExceeded', message, { target: '$expand' });
}
