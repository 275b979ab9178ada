import type { Limits } from '#config';
import { LanewayError } from '#errors';
import type { Model } from '#model';
import {
  collectOptions,
  ParseContext,
  parseQuery,
  type QueryOptions,
  type Slot,
  tidyLinqQuery,
} from '#odata';
import type { Format } from '../compile/compilation.js';
import { type Cursor, cursorShape, decodeCursor, START } from '../paging/cursor.js';
import { type ResolvedPath, resolvePath, type SetGuard } from '../paths/resolve-path.js';
import { allowOnly } from '../plan/bind-collection.js';
import type { ReadRequest } from './messages.js';
import {
  JSON_TYPE,
  negotiateFormat,
  negotiateType,
  negotiateVersion,
  type Version,
  XML_TYPE,
} from './negotiate.js';

export type ParsedRequest = { readonly version: Version } & (
  | { readonly kind: 'service'; readonly format: Format }
  | { readonly kind: 'metadata'; readonly type: string }
  | DataRequest
);

export interface DataRequest {
  readonly kind: 'data';
  readonly version: Version;
  readonly request: ReadRequest;
  /** Safe to put in a link. */
  readonly rawPath: string;
  readonly path: ResolvedPath;
  readonly options: QueryOptions;
  readonly values: readonly string[];
  readonly cursor: Cursor;
  readonly format: Format;
  /** All of the above that bears on the SQL, and none of the values. */
  readonly shape: string;
}

const METADATA = /^(?:\$|%24)metadata\/?$/;
const ENTITY = /^(?:\$|%24)entity$/;
const UNSAFE_IN_LINK = /[^\w%/()'!$&*+,;=:@.~-]+/g;

export function parseRequest(
  model: Model,
  limits: Limits,
  guard: SetGuard,
  request: ReadRequest,
): ParsedRequest {
  const { dialect, headers } = request;
  const [writtenPath, query] = splitUrl(request.url);
  const context = new ParseContext(dialect, limits);
  const { values } = context;
  const valueOf = (slot: Slot | undefined): string | undefined =>
    slot === undefined ? undefined : values[slot];
  let options = collectOptions(parseQuery(dialect === 'api' ? tidyLinqQuery(query) : query, context));
  let rawPath = writtenPath;
  const version = dialect === 'v4' ? negotiateVersion(headers) : '4.0';
  const wanted = valueOf(options.format) ?? headers.accept;
  refuseUnavailable(request, valueOf(options.schemaversion));

  if (rawPath === '' || METADATA.test(rawPath)) {
    allowOnly(options, [], 'this document');
    if (rawPath === '') return { kind: 'service', version, format: negotiateFormat(request, wanted, limits) };
    return { kind: 'metadata', version, type: negotiateType(wanted, [XML_TYPE, JSON_TYPE]).type };
  }
  if (ENTITY.test(rawPath)) {
    rawPath = pathOfId(valueOf(options.id), request.root);
    options = collectOptions(options.written.filter(({ name }) => name !== 'id'));
  }

  const path = resolvePath(model, dialect, rawPath, { guard, context, aliases: options.aliases });
  const isPlainText = path.suffix === '$count' || path.suffix === '$value';
  const { pageSize = limits.pageSize } = path.last.set;
  const format = negotiateFormat(request, isPlainText ? undefined : wanted, { pageSize });
  const token = valueOf(options.skiptoken);
  const cursor = token === undefined ? START : decodeCursor(token);
  const shape = [
    dialect,
    version,
    format.metadata,
    format.ieee754,
    format.pageSize,
    cursorShape(cursor),
    pathShape(path),
    context.shape,
  ];
  rawPath = rawPath.replace(UNSAFE_IN_LINK, encodeURIComponent);
  return {
    kind: 'data',
    version,
    request,
    rawPath,
    path,
    options,
    values,
    cursor,
    format,
    shape: shape.join(' '),
  };
}

export function splitUrl(url: string): [path: string, query: string] {
  const queryStart = url.includes('?') ? url.indexOf('?') : url.length;
  return [url.slice(0, queryStart), url.slice(queryStart + 1)];
}

function pathShape({ steps, property, suffix }: ResolvedPath): string {
  const names = steps.map(
    ({ set, navigation, key, filters }) => `${(navigation ?? set).name}:${filters.length}${key ? '!' : ''}`,
  );
  return [...names, property?.name, suffix].join('/');
}

function pathOfId(id: string | undefined, root: string): string {
  if (id === undefined)
    throw new LanewayError('InvalidQueryOption', '$entity needs an $id.', { target: '$id' });
  return id.startsWith(root) ? id.slice(root.length) : id;
}

function refuseUnavailable({ headers }: ReadRequest, schemaVersion = '*'): void {
  if (schemaVersion !== '*') {
    throw new LanewayError('NotFound', 'Only the current schema is served.', { target: '$schemaversion' });
  }
  if ((headers.isolation ?? headers['odata-isolation']) !== undefined) {
    throw new LanewayError('PreconditionFailed', 'Snapshot isolation across requests is not supported.');
  }
}
