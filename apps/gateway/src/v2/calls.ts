import { actionAt, type Addresses, type Change } from '#commands';
import { LanewayError } from '#errors';
import { isJsonObject, type Json } from '#json';
import { type Property, v2TypeOf } from '#model';
import { v2 } from '#query';
import { methodOf } from '../writes/change-of.js';
import type { Call } from '../writes/exchange.js';
import { rawValueOf } from '../writes/raw-value.js';
import { entityFromV2 } from './body-entities.js';
import { valueFromV2 } from './body-values.js';
import { verboseFromXml } from './xml-body.js';

const DOCUMENT = /^(?:(?:\$|%24)metadata)?$/;

/** A write in OData v2 as the OData 4 write that does the same. Only the literals of its keys stay v2's. */
export function callFromV2(addresses: Addresses, call: Call): Call {
  const { path, isLinks, options } = v2.parseV2Url(call.url);
  const stray = [...options.keys()].find((name) => name !== '$format');
  if (stray) throw v2.invalidOption(stray, `${stray} has no meaning for a write.`);

  const method = methodOf(call);
  const url = isLinks ? `${path}/$ref` : path;
  const headers = { ...call.headers, accept: v2.EXACT_JSON };
  const { model, config } = addresses.definitions;
  const { body } = call;
  const property = Buffer.isBuffer(body) && method === 'PUT' ? addresses.resolve(url).property : undefined;
  if (property && ['Edm.DateTime', 'Edm.Time'].includes(v2TypeOf(property.type))) {
    const raw = rawValueOf(property, body, call.headers['content-type']?.toString(), config.limits);
    const respelled = valueFromV2(property, raw, config.limits.nesting);
    if (typeof respelled === 'string')
      return {
        ...call,
        url,
        headers: { ...headers, 'content-type': 'text/plain' },
        body: Buffer.from(respelled),
      };
  }
  if (body === undefined || Buffer.isBuffer(body) || method === 'DELETE' || DOCUMENT.test(path))
    return { ...call, url, headers };

  const isXml = typeof body === 'string' && /xml/i.test(String(call.headers['content-type']));
  const verbose = isXml ? verboseFromXml(body, config.limits.nesting) : body;
  const translated = actionAt(model, url) ? verbose : bodyFromV2(addresses, url, method, verbose);
  return { ...call, url, headers: { ...headers, 'content-type': 'application/json' }, body: translated };
}

function bodyFromV2(addresses: Addresses, url: string, method: Change['method'], given: Json): Json {
  const { nesting } = addresses.definitions.config.limits;
  const { last, property, suffix } = addresses.resolve(url);
  // Some clients send the envelope back too.
  const isWrapped = !last.set.properties.has('d') && !last.set.navigations.has('d');
  const body = (isWrapped && isJsonObject(given) && Object.keys(given).length === 1 && given.d) || given;
  if (suffix === '$ref') return { '@odata.id': onlyMember(body, 'uri') };
  if (property) return propertyFromV2(property, body, nesting);
  return entityFromV2(last.set, body, { method, nesting });
}

function propertyFromV2(property: Property, body: Json, nesting: number): Json {
  return { value: valueFromV2(property, onlyMember(body, property.name), nesting) };
}

function onlyMember(body: Json, name: string): Json {
  if (isJsonObject(body) && Object.hasOwn(body, name)) return body[name] ?? null;
  throw new LanewayError('BadRequest', `The body must be { "${name}": … }.`);
}
