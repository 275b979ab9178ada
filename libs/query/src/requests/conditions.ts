import { LanewayError } from '#errors';
import { NO_BODY, type ReadHeaders, type ReadResponse } from './messages.js';

/** Applies `If-Match` and `If-None-Match`. `isWhole` says whether the ETag covers all that the body shows. */
export function conditionally(response: ReadResponse, headers: ReadHeaders, isWhole: boolean): ReadResponse {
  const { etag } = response.headers;
  if (headers['if-match'] !== undefined && !lists(headers['if-match'], etag)) {
    throw new LanewayError('PreconditionFailed', 'If-Match does not list the current ETag.');
  }
  if (etag === undefined || !isWhole || !lists(headers['if-none-match'], etag)) return response;
  return { status: 304, headers: { etag }, body: NO_BODY };
}

/** OData compares ETags weakly. */
function lists(header: string | undefined, etag: string | undefined): boolean {
  if (header === undefined) return false;
  const strong = (tag: string): string => tag.trim().replace(/^W\//, '');
  return header
    .split(',')
    .some((tag) => strong(tag) === '*' || (etag !== undefined && strong(tag) === strong(etag)));
}
