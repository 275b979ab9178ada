import type { FastifyRequest } from 'fastify';
import { LanewayError } from '#errors';
import { representationOf } from './representation.js';
import { xmlDocument } from './xml.js';
import { membersOf } from './json-parts.js';

const UNDER_API = /^\/api(?:[/?]|$)/;

/** The error's JSON as XML, where the request is on /api and asks for that. */
export function errorXml(
  { url, headers }: FastifyRequest,
  json: string,
): { contentType: string; text: string } | undefined {
  if (!UNDER_API.test(url)) return undefined;
  try {
    const { format, contentType } = representationOf(url, headers.accept);
    if (format !== 'xml') return undefined;
    return { contentType, text: xmlDocument('error', membersOf(json).get('error') ?? 'null') };
  } catch (refusal) {
    // Nothing on offer is acceptable, which is likely what the error says.
    if (refusal instanceof LanewayError) return undefined;
    throw refusal;
  }
}
