import { Inject, Injectable } from '@nestjs/common';
import { CREATED, type Operation, type SaveOperation } from '#commands';
import type { Config } from '#config';
import { isJsonObject, type Json, type JsonObject, stringifyJson } from '#json';
import { checkKey, type EntitySet, keyPredicate, type Model } from '#model';
import { collectOptions, ParseContext, parseQuery } from '#odata';
import { type Format, jsonContentType, negotiateFormat, negotiateVersion, QueryEngine, v2 } from '#query';
import { CONFIG } from '#service';
import { preferencesOf } from '../commands/preferences.js';
import { Readers } from '../queries/readers.js';
import { type Answer, type Call, type Origin, readRequestOf, UP_TO_DATE } from './exchange.js';
import { ETAG, represent } from './representation.js';

/** Answers a write from the result of its change. It never fails, because the write has been made. */
export type Answerer = (result: Json) => Answer | Promise<Answer>;

interface Asked {
  readonly origin: Origin;
  readonly call: Call;
  readonly format: Format;
  readonly returned: 'minimal' | 'representation' | undefined;
  /** It has `$select`, `$expand` or `$compute`, which ask for the entity as a preference does. */
  readonly isShaped: boolean;
  /** The query, with its `?`, where only a read can give the entity as it is asked for. */
  readonly query: string | undefined;
}

const NO_CONTENT: Answer = { status: 204, headers: {} };

/** Answers finished writes as a plain REST API would have. */
@Injectable()
export class WriteAnswers {
  private readonly engine: QueryEngine;

  constructor(
    private readonly readers: Readers,
    @Inject(CONFIG) private readonly config: Config,
  ) {
    this.engine = new QueryEngine(config);
  }

  /** Throws now, before anything is written, if the answer could not be given as it is asked for. */
  prepare(model: Model, origin: Origin, call: Call, operation: Operation): Answerer {
    const save = operation.kind === 'handler' ? operation.replaces : operation;
    if (save && (save.kind !== 'save' || !save.gives)) return () => NO_CONTENT;

    const asked = this.askedBy(origin, call);
    if (!save) return (result) => actionAnswer(asked, result);
    if (asked.query !== undefined) {
      this.engine.check(
        model,
        readRequestOf(origin, encodeURIComponent(save.set.name) + asked.query, call.headers),
      );
    }
    return (result) => (isJsonObject(result) ? this.entityAnswer(asked, save, result) : NO_CONTENT);
  }

  private askedBy(origin: Origin, call: Call): Asked {
    const { limits } = this.config;
    const query = call.url.includes('?') ? call.url.slice(call.url.indexOf('?')) : '';
    const context = new ParseContext(origin.dialect, limits);
    const options = collectOptions(query === '' ? [] : parseQuery(query.slice(1), context));
    const request = readRequestOf(origin, call.url, call.headers);
    if (origin.dialect === 'v4') negotiateVersion(request.headers);
    const wanted = options.format === undefined ? request.headers.accept : context.values[options.format];
    const format = negotiateFormat(request, wanted, limits);
    const isShaped = (options.select ?? options.expand ?? options.compute) !== undefined;
    const returned = preferencesOf(call, limits).return;
    return {
      origin,
      call,
      format,
      returned,
      isShaped,
      query: isShaped || format.metadata === 'full' ? query : undefined,
    };
  }

  private async entityAnswer(asked: Asked, operation: SaveOperation, entity: JsonObject): Promise<Answer> {
    const { origin, returned } = asked;
    const { set, gives, members, property } = operation;
    const isNew = gives === 'child' || members[0]?.intent === 'create' || entity[CREATED] === true;
    const entityUrl = urlOf(origin, set, entity);
    const location = isNew && entityUrl !== undefined ? origin.root + entityUrl : undefined;
    const etag = entity[ETAG];
    const headers = {
      ...(location && { location }),
      ...(location && origin.dialect === 'v4' && { 'odata-entityid': location }),
      ...(typeof etag === 'string' && { etag }),
    };

    const showsByDefault = !property && (isNew || origin.dialect === 'api' || asked.isShaped);
    const shows = returned === undefined ? showsByDefault : returned === 'representation';
    const shown = shows ? await this.show(asked, operation, entity, entityUrl) : undefined;
    const applied = returned !== undefined &&
      shows === (shown !== undefined) && { 'preference-applied': `return=${returned}` };
    if (!shown) return { status: 204, headers: { ...headers, ...applied }, entityUrl };
    return {
      status: isNew ? 201 : 200,
      headers: { ...headers, ...shown.headers, ...applied },
      body: shown.body,
      entityUrl,
    };
  }

  /** Nothing where it cannot be shown. As OData has it, that makes the answer a 204 and never an error. */
  private async show(
    { origin, call, format, query }: Asked,
    { set, property }: SaveOperation,
    entity: JsonObject,
    entityUrl: string | undefined,
  ): Promise<Pick<Answer, 'headers' | 'body'> | undefined> {
    const shown = represent(set, entity, format);
    if (property) {
      const value = shown[property.name] ?? null;
      if (value === null || /(\$|%24)value(\?|$)/.test(call.url)) return undefined;
      return json(origin, format, `${entityUrl}/${encodeURIComponent(property.name)}`, { value });
    }
    if (query === undefined || entityUrl === undefined)
      return json(origin, format, `${encodeURIComponent(set.name)}/$entity`, shown);

    const headers = { ...call.headers, ...UP_TO_DATE, 'if-match': undefined, 'if-none-match': undefined };
    const request = readRequestOf(origin, entityUrl + query, headers);
    return this.readers.read(request, origin.connection).catch(() => undefined);
  }
}

function actionAnswer({ origin, format, returned }: Asked, value: Json): Answer {
  if (returned === 'minimal') return { status: 204, headers: { 'preference-applied': 'return=minimal' } };
  return value === null ? NO_CONTENT : { status: 200, ...json(origin, format, 'Edm.Untyped', { value }) };
}

function json(
  { root }: Origin,
  format: Format,
  fragment: string,
  members: JsonObject,
): Pick<Answer, 'headers' | 'body'> {
  const hasContext = format.metadata !== 'plain' && format.metadata !== 'none';
  const body = hasContext ? { '@odata.context': `${root}$metadata#${fragment}`, ...members } : members;
  return { headers: { 'content-type': jsonContentType(format) }, body: stringifyJson(body) };
}

/** Undefined where a handler stood in for the write, and its result has no key. */
function urlOf({ dialect }: Origin, set: EntitySet, entity: JsonObject): string | undefined {
  const key = Object.fromEntries(set.key.map(({ name }) => [name, entity[name] ?? null]));
  if (checkKey(set, key).length > 0) return undefined;
  if (dialect === 'v2') return v2.addressOf(set, key);
  const predicate = keyPredicate(set, key);
  return (
    encodeURIComponent(set.name) + (dialect === 'api' ? predicate.replace(/^\((\d+)\)$/, '/$1') : predicate)
  );
}
