import { actionAt, type Addresses, type Change, controlOf } from '#commands';
import { LanewayError } from '#errors';
import { isJsonObject, type Json, parseJson } from '#json';
import type { CommandAction } from '#model';
import { excerpt } from '#odata';
import type { Call } from './exchange.js';
import { rawValueOf } from './raw-value.js';

const METHODS: readonly Change['method'][] = ['POST', 'PUT', 'PATCH', 'DELETE'];
const DOCUMENT = /^((\$|%24)metadata)?(\?|$)/;
const PATCH_TYPE = /^application\/(json|merge)-patch\+json\s*(;|$)/;
const RAW_VALUE = /^[^?]*\/(\$|%24)value(\?|$)/;

/** A request as the journal keeps it: its headers and its bytes become JSON. */
export function changeOf(addresses: Addresses, call: Call): Change {
  const { url, id, headers } = call;
  if (DOCUMENT.test(url)) {
    throw new LanewayError('MethodNotAllowed', 'This document can only be read.', {
      headers: { Allow: 'GET, HEAD' },
    });
  }
  const method = methodOf(call);
  const body = method === 'DELETE' ? undefined : jsonBodyOf(addresses, call);
  const ifMatch = headers['if-match']?.toString() ?? (method === 'POST' ? undefined : etagInBody(call, body));
  const patch = addresses.dialect === 'api' ? patchOf(call) : undefined;
  return { method, url, id, body, patch, ifMatch, ifNoneMatch: headers['if-none-match']?.toString() };
}

function patchOf({ headers }: Call): Change['patch'] {
  const [, kind] = PATCH_TYPE.exec(headers['content-type']?.toString().toLowerCase() ?? '') ?? [];
  return kind as Change['patch'];
}

/** Some clients and proxies can send only POST, and name the method that they mean. */
export function methodOf({ method, headers }: Call): Change['method'] {
  const tunnelled =
    method === 'POST' ? (headers['x-http-method'] ?? headers['x-http-method-override']) : undefined;
  const meant = String(tunnelled ?? method).toUpperCase();
  const known = METHODS.find((one) => one === (meant === 'MERGE' ? 'PATCH' : meant));
  if (known) return known;
  throw new LanewayError('BadRequest', `A write is one of ${METHODS.join(', ')}, not '${excerpt(meant)}'.`);
}

function jsonBodyOf(addresses: Addresses, { url, body, headers }: Call): Json | undefined {
  const { model, config } = addresses.definitions;
  const contentType = headers['content-type']?.toString();
  const property = RAW_VALUE.test(url) ? addresses.resolve(url).property : undefined;
  if (property) return rawValueOf(property, body, contentType, config.limits);
  if (Buffer.isBuffer(body)) throw new LanewayError('UnsupportedMediaType', 'This takes JSON.');

  const action = /IEEE754Compatible=true/i.test(contentType ?? '') ? actionAt(model, url) : undefined;
  return action ? withNumbers(action, body) : body;
}

/** A client that keeps to IEEE 754 sends every Int64 as a string, where the command's schema expects a number. */
function withNumbers({ parameters = [] }: CommandAction, body: Json | undefined): Json | undefined {
  if (!isJsonObject(body)) return body;
  const toNumber = (value: Json): Json => {
    if (Array.isArray(value)) return value.map(toNumber);
    return typeof value === 'string' && /^-?(0|[1-9]\d*)$/.test(value) ? parseJson(value) : value;
  };
  const integers = parameters.filter(({ name, edm }) => edm === 'Edm.Int64' && Object.hasOwn(body, name));
  return { ...body, ...Object.fromEntries(integers.map(({ name }) => [name, toNumber(body[name] ?? null)])) };
}

/** It is a precondition only since OData 4.01. Older clients send back whatever they read, however long ago. */
function etagInBody({ headers }: Call, body: Json | undefined): string | undefined {
  const etag =
    headers['odata-version'] === '4.01' && isJsonObject(body) ? controlOf(body, 'etag') : undefined;
  return typeof etag === 'string' ? etag : undefined;
}
