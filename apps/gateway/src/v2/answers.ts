import type { Addresses, Operation } from '#commands';
import type { LanewayError } from '#errors';
import { isJsonObject, type Json, type JsonObject, parseJson, stringifyJson } from '#json';
import { type EntitySet, V2_METADATA_NAMESPACE } from '#model';
import { type SetGuard, v2 } from '#query';
import { errorHeaders } from '../failures/error-answer.js';
import type { Answer, Call, Origin } from '../writes/exchange.js';
import type { Answerer } from '../writes/write-answers.js';

type Asking = Pick<Call, 'url' | 'headers'>;

/** Has a write answered in v2's notations. Throws now, before anything is written, if none is acceptable. */
export function answeringInV2(
  answerer: Answerer,
  addresses: Addresses,
  { root }: Origin,
  call: Call,
  operation: Operation,
): Answerer {
  const save = operation.kind === 'handler' ? operation.replaces : operation;
  const notation = notationOf(call);
  const guard: SetGuard = {
    allows: (set) => addresses.may('read', set),
    require: (set) => addresses.require(set),
  };
  const service = { root, namespace: addresses.definitions.model.namespace, guard };

  return async (result) => {
    const answer = await answerer(result);
    if (answer.body === undefined) return answer;
    const shown = parseJson(answer.body.toString()) as JsonObject;
    if (save?.kind !== 'save') return { ...answer, body: stringifyJson({ d: shown.value }) };
    const { set, property } = save;
    const written = property
      ? notation.property(property, shown.value ?? null)
      : notation.entry(v2.entryOf(service, v2.select(set, [], nestedPaths(set, shown)), shown));
    const { headers, body } = v2.contentOf(written);
    return { ...answer, headers: { ...answer.headers, ...headers }, body };
  };
}

/** An error in v2's shape, as JSON or XML. What v2 has no member for is in `innererror`. */
export function v2ErrorAnswer(error: LanewayError, requestId: string, asking: Asking): Answer {
  const { status, code, message, target, details } = error;
  const headers = errorHeaders(error);
  if (wantsJson(asking)) {
    const innererror = { target, details, requestId };
    const body = JSON.stringify({ error: { code, message: { lang: 'en-US', value: message }, innererror } });
    return { status, headers, body };
  }
  const { element } = v2;
  const listed = details.map(
    (one) =>
      `<detail>${element('code', one.code)}${element('message', one.message)}${element('target', one.target)}</detail>`,
  );
  const body =
    `${v2.XML_DECLARATION}<error xmlns="${V2_METADATA_NAMESPACE}">${element('code', code)}` +
    `<message xml:lang="en-US">${v2.escapeXml(message)}</message><innererror>${element('target', target)}` +
    `<details>${listed.join('')}</details>${element('requestId', requestId)}</innererror></error>`;
  return { status, headers: { ...headers, 'content-type': 'application/xml;charset=utf-8' }, body };
}

/** A client that states no preference is answered as it wrote. */
function notationOf({ url, headers }: Asking): v2.Notation {
  const query = new URLSearchParams(url.includes('?') ? url.slice(url.indexOf('?')) : '');
  const wroteJson = /json/i.test(String(headers['content-type']));
  return v2.negotiateNotation(query.get('$format') ?? headers.accept?.toString(), wroteJson);
}

function wantsJson(asking: Asking): boolean {
  try {
    return notationOf(asking) === v2.VERBOSE_JSON;
  } catch {
    // Nothing is acceptable, which may be the very error to report.
    return false;
  }
}

/** The navigations that a deep insert filled, as the paths of an `$expand`. */
function nestedPaths(set: EntitySet, entities: Json): string[][] {
  const objects = [entities].flat().filter(isJsonObject);
  return [...set.navigations.values()].flatMap(({ name, target }) => {
    const holders = objects.filter((entity) => Object.hasOwn(entity, name));
    if (holders.length === 0) return [];
    const related = holders.flatMap((entity) => entity[name] ?? []);
    return [[name], ...nestedPaths(target, related).map((path) => [name, ...path])];
  });
}
