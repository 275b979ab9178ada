import type { Limits } from '#config';
import { LanewayError } from '#errors';
import { type Json, type JsonObject, parseJson } from '#json';
import { type Model, type Property, v2SetsOf } from '#model';
import { ParseContext } from '#odata';
import { keyText } from '../paths/keys.js';
import { type ResolvedPath, resolvePath, type SetGuard } from '../paths/resolve-path.js';
import type { ReadRequest, ReadResponse } from '../requests/messages.js';
import { XML_TYPE } from '../requests/negotiate.js';
import { entriesOf, entryOf, nextLinkOf, type Notation, type Service, type Written } from './entries.js';
import { contentOf, negotiateNotation } from './notations.js';
import { nestedOptionsOf, select, type Selection, selectionOf } from './selection.js';
import { invalidOption, parseV2Url, queryOf, type V2Option, type V2Url } from './url.js';
import { textOf } from './values.js';

/** The JSON from which v2's answers are made: it keeps every digit, and has the ETags. */
export const EXACT_JSON = 'application/json;IEEE754Compatible=true';

const METADATA = /^(?:\$|%24)metadata$/;
const UNSAFE_IN_LINK = /[^\w%/()'!$&*+,;=:@.~-]+/g;
const PASSED_ON: readonly V2Option[] = ['$filter', '$orderby', '$top', '$skip', '$skiptoken'];
const PLAIN_TEXT = 'text/plain;charset=utf-8';

/** One read in OData v2: it is put to the engine with OData 4's options, and the answer is written anew. */
export class V2Read {
  private readonly url: V2Url;
  private readonly service: Service;

  constructor(
    private readonly model: Model,
    private readonly limits: Limits,
    guard: SetGuard,
    private readonly request: ReadRequest,
    private readonly engine: (request: ReadRequest) => Promise<ReadResponse>,
  ) {
    this.url = parseV2Url(request.url);
    this.service = { root: request.root, namespace: model.namespace, guard };
  }

  async answer(): Promise<ReadResponse> {
    const { model, limits, url } = this;
    const { root, guard } = this.service;
    if (url.path === '' || METADATA.test(url.path)) {
      this.refuseOptions('this document');
      // There is only one form of it, and several clients ask for JSON wherever they go.
      if (url.path !== '') return this.ask(url.path, [], XML_TYPE);
      const sets = v2SetsOf(model).filter((set) => guard.allows(set));
      return { status: 200, ...contentOf(this.notation().service(root, sets)) };
    }

    const path = resolvePath(model, 'v2', url.path, { guard, context: new ParseContext('v2', limits) });
    if (url.isLinks) checkLinks(url, path);
    if (path.property) return this.property(path, path.property);
    return path.suffix === '$count' ? this.count() : this.entities(path);
  }

  private async entities({ last, isCollection }: ResolvedPath): Promise<ReadResponse> {
    const { url, service } = this;
    const notation = this.notation();
    const selection = url.isLinks
      ? select(last.set, [last.set.key.slice(0, 1).map(({ name }) => name)], [])
      : selectionOf(last.set, url, service.guard, this.limits.expandDepth);
    const counting = this.isCounted() ? [['$count', 'true'] as const] : [];
    const response = await this.ask(url.path, [
      ...this.passedOn(),
      ...counting,
      ...nestedOptionsOf(selection),
    ]);
    return this.rewritten(response, (body) => {
      if (isCollection) return this.feed(notation, selection, (last.navigation ?? last.set).name, body);
      const entry = entryOf(service, selection, body);
      return contentOf(url.isLinks ? notation.link(entry) : notation.entry(entry), this.limits.responseBytes);
    });
  }

  private feed(notation: Notation, selection: Selection, title: string, body: JsonObject): Content {
    const { url, service } = this;
    const uri = service.root + url.writtenPath.replace(UNSAFE_IN_LINK, encodeURIComponent);
    const count = body['@odata.count'];
    const feed = {
      title,
      uri,
      entries: entriesOf(service, selection, body.value),
      count: count === undefined ? undefined : keyText(count),
      next: nextLinkOf(uri, url.options, body['@odata.nextLink']),
    };
    const written: Written = url.isLinks ? notation.links(feed) : notation.feed(feed);
    return contentOf(written, this.limits.responseBytes);
  }

  /** Read as part of its entity, because the engine would page an array and say nothing of a null. */
  private async property({ suffix }: ResolvedPath, property: Property): Promise<ReadResponse> {
    this.refuseOptions('a property');
    if (suffix === '$count')
      throw new LanewayError('InvalidPath', `In OData v2, ${property.name} is text, and has no count.`);
    const notation = suffix ? undefined : this.notation();
    const entityPath = this.url.path
      .split('/')
      .slice(0, suffix ? -2 : -1)
      .join('/');
    return this.rewritten(await this.ask(entityPath, [['$select', property.name]]), (entity) => {
      const value = entity[property.name] ?? null;
      return notation ? contentOf(notation.property(property, value)) : rawContent(property, value);
    });
  }

  /** Unlike OData 4, v2 counts what is left after `$skip` and `$top`. */
  private async count(): Promise<ReadResponse> {
    const { path, options } = this.url;
    const { body } = await this.ask(path, this.passedOn());
    const left = Math.max(Number(body.toString()) - Number(options.get('$skip') ?? 0), 0);
    const count = Math.min(left, Number(options.get('$top') ?? Infinity));
    return { status: 200, headers: { 'content-type': PLAIN_TEXT }, body: Buffer.from(String(count)) };
  }

  private ask(
    path: string,
    options: readonly (readonly [string, string])[],
    accept = EXACT_JSON,
  ): Promise<ReadResponse> {
    const { request } = this;
    const headers = { ...request.headers, accept };
    return this.engine({ ...request, url: `${path}?${queryOf(options)}`, headers });
  }

  private rewritten(response: ReadResponse, write: (body: JsonObject) => Content): ReadResponse {
    if (response.status === 204) throw new LanewayError('NotFound', 'The navigation leads to no entity.');
    if (response.status !== 200) return response;
    const { headers, body } = write(parseJson(response.body.toString()) as JsonObject);
    return { status: 200, headers: { ...response.headers, ...headers }, body };
  }

  private notation(): Notation {
    return negotiateNotation(this.url.options.get('$format') ?? this.request.headers.accept);
  }

  private passedOn(): [string, string][] {
    return [...this.url.options].filter(([name]) => PASSED_ON.includes(name));
  }

  private isCounted(): boolean {
    const value = this.url.options.get('$inlinecount')?.trim().toLowerCase() ?? 'none';
    if (value === 'allpages' || value === 'none') return value === 'allpages';
    throw invalidOption('$inlinecount', '$inlinecount is allpages or none.');
  }

  private refuseOptions(resource: string): void {
    const stray = [...this.url.options.keys()].find((name) => name !== '$format');
    if (stray) throw invalidOption(stray, `${stray} does not apply to ${resource}.`);
  }
}

type Content = Pick<ReadResponse, 'headers' | 'body'>;

function checkLinks({ options }: V2Url, { last, property }: ResolvedPath): void {
  if (property || !last.navigation || last.set.key.length === 0) {
    const message = '$links must be followed by a navigation to entities that have keys.';
    throw new LanewayError('InvalidPath', message, { target: 'path' });
  }
  const stray = (['$select', '$expand'] as const).find((name) => options.has(name));
  if (stray) throw invalidOption(stray, `${stray} does not apply to links.`);
}

function rawContent({ name, type }: Property, value: Json): Content {
  if (value === null) throw new LanewayError('NotFound', `${name} is null, so it has no raw value.`);
  const text = textOf(type, value);
  return type.edm === 'Edm.Binary'
    ? { headers: { 'content-type': 'application/octet-stream' }, body: Buffer.from(text, 'base64') }
    : { headers: { 'content-type': PLAIN_TEXT }, body: Buffer.from(text) };
}
