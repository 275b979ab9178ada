import { z } from 'zod';
import { detailOfIssue } from '#commands';
import type { Limits } from '#config';
import { LanewayError, validationFailed } from '#errors';
import { isJsonObject, type Json, RawJson, stringifyJson } from '#json';
import { excerpt } from '#odata';
import type { Answer } from '../exchange.js';
import {
  type BatchFormat,
  checkPartCount,
  malformedBatch,
  type Part,
  type Unit,
  type UnitOutcome,
} from './batch.js';

const JSON_TYPE = /^application\/([^;]+\+)?json\s*(;|$)/i;
const TEXT_TYPE = /^text\//i;

const request = z.looseObject({
  id: z.string().min(1),
  method: z.string().toUpperCase(),
  url: z.string(),
  headers: z.record(z.string(), z.string()).default({}),
  body: z.custom<Json>().optional(),
  atomicityGroup: z.string().min(1).optional(),
  dependsOn: z.array(z.string()).default([]),
});

type Request = z.output<typeof request>;

export function jsonBatch(body: Json | undefined, limits: Limits): BatchFormat {
  const listed = isJsonObject(body) ? body.requests : undefined;
  if (!Array.isArray(listed)) throw malformedBatch('in JSON it is { "requests": [ … ] }');
  checkPartCount(listed.length, limits);
  const read = z.object({ requests: z.array(request) }).safeParse(body);
  if (read.error) throw validationFailed(read.error.issues.map(detailOfIssue));
  return { units: unitsOf(read.data.requests), continuesOnError: true, answer };
}

function unitsOf(requests: readonly Request[]): Unit[] {
  const units: (Unit & { parts: Part[] })[] = [];
  const known = new Set<string>();
  const claim = (name: string, problem: string): void => {
    if (known.has(name)) throw malformedBatch(`'${excerpt(name)}' ${problem}`);
    known.add(name);
  };
  for (const one of requests) {
    checkMembers(one);
    const { id, atomicityGroup: name, dependsOn } = one;
    const unknown = dependsOn.find((other) => !known.has(other) || other === name);
    if (unknown !== undefined)
      throw malformedBatch(
        `'${excerpt(id)}' depends on '${excerpt(unknown)}', which does not come before it`,
      );
    claim(id, 'is the id of two requests');

    const last = units.at(-1);
    if (name !== undefined && last?.name === name) {
      last.parts.push(partOf(one));
      continue;
    }
    if (name !== undefined) claim(name, "is a request's id, or a group whose requests are not side by side");
    units.push({ parts: [partOf(one)], isChangeSet: name !== undefined, name });
  }
  return units;
}

/** A misspelt `atomicityGroup` must not cost the caller the transaction. */
function checkMembers(one: Request): void {
  if ('if' in one) throw new LanewayError('NotImplemented', "A request's 'if' is not supported.");
  const stray = Object.keys(one).find((name) => !Object.hasOwn(request.shape, name) && !name.includes('@'));
  if (stray !== undefined) throw malformedBatch(`a request has no member '${excerpt(stray)}'`);
}

function partOf({ id, method, url, dependsOn, ...given }: Request): Part {
  // As Node would have read them off the wire: one character for each byte.
  const headers = Object.fromEntries(
    Object.entries(given.headers).map(([name, value]) => [
      name.toLowerCase(),
      Buffer.from(value).toString('latin1'),
    ]),
  );
  const { body = null } = given;
  if (body === null) return { id, method, url, headers, dependsOn };

  const type = headers['content-type'] ?? 'application/json';
  // Some clients send JSON as a string, and no route takes a bare string.
  const text = typeof body === 'string' ? body : stringifyJson(body);
  const isBinary = !JSON_TYPE.test(type) && !TEXT_TYPE.test(type);
  if (isBinary && !/^[\w+/-]*={0,2}$/.test(text))
    throw malformedBatch(`the body of '${excerpt(id)}' must be base64url`);
  // Whatever charset the type names, the text is UTF-8 from here on.
  const contentType = type.replace(/;\s*charset=[^;]*/i, '');
  return {
    id,
    method,
    url,
    headers: { ...headers, 'content-type': contentType },
    dependsOn,
    body: Buffer.from(text, isBinary ? 'base64' : 'utf8'),
  };
}

function answer(outcomes: readonly UnitOutcome[]): Pick<Answer, 'headers' | 'body'> {
  const responses = outcomes.flatMap(({ unit, answers }) =>
    answers.map((one, index) => ({
      id: unit.parts[index]?.id,
      atomicityGroup: unit.name,
      status: one.status,
      headers: one.headers,
      body: bodyOf(one),
    })),
  );
  return {
    headers: { 'content-type': 'application/json; charset=utf-8' },
    body: stringifyJson({ responses }),
  };
}

function bodyOf({ headers, body = '' }: Answer): RawJson | string | undefined {
  const type = headers['content-type'] ?? '';
  if (JSON_TYPE.test(type) && body.length > 0) return new RawJson(body.toString());
  if (TEXT_TYPE.test(type)) return body.toString();
  return body.length > 0 ? Buffer.from(body).toString('base64url') : undefined;
}
