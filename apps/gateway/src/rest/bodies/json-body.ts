import type { Target } from '#commands';
import type { Limits } from '#config';
import { LanewayError } from '#errors';
import type { Json } from '#json';
import type { CommandAction } from '#model';
import { excerpt } from '#odata';
import { mediaTypeOf } from '../../http/bodies.js';
import type { Call } from '../../writes/exchange.js';
import { entityOf, type Expected, objectOf, valueOf } from './field-values.js';
import { readForm } from './read-form.js';
import { readXml } from './read-xml.js';

const XML_TYPE = /^(?:application|text)\/(?:.+\+)?xml$/;
const FORM_TYPE = 'application/x-www-form-urlencoded';

/** The JSON body that one in XML, in form encoding or of raw bytes stands for. */
export function jsonBodyOf(
  { method, headers }: Call,
  bytes: Buffer,
  subject: Target | CommandAction,
  limits: Limits,
): Json {
  const contentType = headers['content-type']?.toString();
  const type = mediaTypeOf(contentType);
  const essence = type?.essence ?? '';
  const charset = type?.params.get('charset') ?? null;
  const property = 'last' in subject ? subject.property : undefined;
  const isBinary = property?.type.edm === 'Edm.Binary' && !property.type.isCollection;
  // An SVG image is XML by its type, and `curl --data-binary` calls whatever it sends a form.
  if (isBinary && !/^(?:application|text)\/xml$/.test(essence)) return { value: bytes.toString('base64url') };

  const isForm = essence === FORM_TYPE;
  if (!isForm && !XML_TYPE.test(essence)) throw unsupported(contentType);
  const root = (isForm ? readForm : readXml)(bytes, charset, limits);
  if (property) {
    // A POST adds one item to an array.
    const value = { ...property.type, isCollection: property.type.isCollection && method !== 'POST' };
    if (!isForm) return { value: valueOf([root], value, limits) };
    return objectOf(root, { isCollection: false, memberNamed: () => value }, limits);
  }
  if (root.text?.trim())
    throw new LanewayError('BadRequest', `<${excerpt(root.name)}> must hold an element for each property.`);
  return objectOf(root, 'last' in subject ? entityOf(subject.last.set) : parametersOf(subject), limits);
}

function parametersOf({ parameters }: CommandAction): Expected {
  return { isCollection: false, memberNamed: (name) => parameters?.find((one) => one.name === name) };
}

function unsupported(given: string | undefined): LanewayError {
  const problem = given
    ? `A body of type '${excerpt(given)}' is not taken here`
    : 'The body has no Content-Type';
  const message = `${problem}. Send application/json, application/xml or ${FORM_TYPE}.`;
  return new LanewayError('UnsupportedMediaType', message);
}
