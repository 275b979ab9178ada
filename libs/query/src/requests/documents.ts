import { createHash } from 'node:crypto';
import { metadataJson, metadataXml, type Model, v2MetadataXml } from '#model';
import type { Format } from '../compile/compilation.js';
import type { ReadResponse } from './messages.js';
import { JSON_TYPE, jsonContentType, type Version, XML_TYPE } from './negotiate.js';

/** The list of sets at the service root. */
export function serviceDocument(model: Model, root: string, format: Format): ReadResponse {
  const value = [...model.sets.keys()].map((name) => ({
    name,
    kind: 'EntitySet',
    url: encodeURIComponent(name),
  }));
  const context = format.metadata === 'none' ? undefined : `${root}$metadata`;
  const body = format.metadata === 'plain' ? value : { '@odata.context': context, value };
  return document(JSON.stringify(body), jsonContentType(format));
}

export function metadataDocument(model: Model, type: string, version: Version): ReadResponse {
  const text = (type === JSON_TYPE ? metadataJson : metadataXml)(model, { version });
  return document(text, `${type}; charset=utf-8`);
}

export function v2MetadataDocument(model: Model): ReadResponse {
  return document(v2MetadataXml(model), `${XML_TYPE}; charset=utf-8`);
}

function document(text: string, contentType: string): ReadResponse {
  const etag = `W/"${createHash('sha256').update(text).digest('base64url').slice(0, 24)}"`;
  return { status: 200, headers: { 'content-type': contentType, etag }, body: Buffer.from(text) };
}
