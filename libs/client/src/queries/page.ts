import type { Connection, RequestOptions } from '../http/connection.js';
import { invalid } from '../laneway-error.js';

export interface Page<Row> {
  readonly value: Row[];
  /** How many rows match in all, if the query has `count()`. */
  readonly count?: number;
  /** Reads the page after this one. The last page has none. */
  readonly next?: () => Promise<Page<Row>>;
}

interface Collection<Row> {
  readonly value?: Row[];
  readonly '@odata.count'?: number;
  readonly '@odata.nextLink'?: string;
}

export async function readPage<Row>(
  connection: Connection,
  path: string,
  query: string,
  options: RequestOptions,
): Promise<Page<Row>> {
  const { body } = await connection.request<Collection<Row> | undefined>('GET', path + query, options);
  const { value, '@odata.count': count, '@odata.nextLink': link } = body ?? {};
  if (!value) throw invalid(`${path} is not a collection.`);
  if (link === undefined) return { value, count };
  // Only the link's query is taken. Behind a proxy its host may be another, which must not get the token.
  return { value, count, next: () => readPage(connection, path, link.slice(link.indexOf('?')), options) };
}
