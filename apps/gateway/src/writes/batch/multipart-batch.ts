import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import type { Limits } from '#config';
import { type Dialect, excerpt } from '#odata';
import { V2_VERSION } from '../../v2/root.js';
import type { Answer } from '../exchange.js';
import {
  type BatchFormat,
  checkPartCount,
  malformedBatch,
  type Part,
  type Unit,
  type UnitOutcome,
} from './batch.js';
import {
  boundaryOf,
  CRLF,
  formatMessage,
  formatMultipart,
  type Message,
  parseMessage,
  partsOf,
} from './mime.js';

const REQUEST_LINE = /^([A-Za-z]+) (.*?)(?: HTTP\/\d\.\d)?\r?$/;
const UNENCODED = ['binary', '8bit', '7bit'];

export function multipartBatch(
  body: Buffer,
  contentType: string | undefined,
  limits: Limits,
  dialect: Dialect,
): BatchFormat {
  const boundary = boundaryOf(contentType);
  if (boundary === undefined) throw malformedBatch('its Content-Type names no boundary');

  let count = 0;
  const counted = (message: Message): Part => {
    checkPartCount(++count, limits);
    return partOf(message);
  };
  const units: Unit[] = [];
  for (const text of partsOf(body.toString('latin1'), boundary)) {
    // o.js ends a batch that has only a change set with an empty part.
    if (text.trim() === '') continue;
    checkPartCount(units.length + 1, limits);
    const message = parseMessage(text);
    const inner = boundaryOf(message.headers['content-type']);
    const parts =
      inner === undefined
        ? [counted(message)]
        : Array.from(partsOf(message.body, inner), (part) => counted(parseMessage(part)));
    units.push({ parts, isChangeSet: inner !== undefined });
  }
  // Stopping at the first failure came with OData 4.
  return { units, continuesOnError: dialect === 'v2', answer: (outcomes) => answer(outcomes, dialect) };
}

function partOf({ headers: outer, body: text }: Message): Part {
  if (!/^application\/http\b/i.test(outer['content-type'] ?? '')) {
    throw malformedBatch("each request needs 'Content-Type: application/http'");
  }
  if (!UNENCODED.includes(outer['content-transfer-encoding']?.toLowerCase() ?? 'binary')) {
    throw malformedBatch("a request's Content-Transfer-Encoding must be binary");
  }
  const request = text.trimStart();
  const lineEnd = request.includes('\n') ? request.indexOf('\n') : request.length;
  const line = Buffer.from(request.slice(0, lineEnd), 'latin1').toString();
  const [, method, url = ''] = REQUEST_LINE.exec(line) ?? [];
  if (method === undefined) throw malformedBatch(`'${excerpt(line)}' is no request line`);

  const { headers, body } = parseMessage(request.slice(lineEnd + 1));
  const id = outer['content-id'] ?? headers['content-id'];
  return {
    id: id || undefined,
    method: method.toUpperCase(),
    url,
    headers,
    body: Buffer.from(body, 'latin1'),
    dependsOn: [],
  };
}

function answer(outcomes: readonly UnitOutcome[], dialect: Dialect): Pick<Answer, 'headers' | 'body'> {
  const boundary = `batchresponse_${randomUUID()}`;
  return {
    headers: { 'content-type': `multipart/mixed; boundary=${boundary}` },
    body: Buffer.from(
      formatMultipart(
        outcomes.map((outcome) => formatUnit(outcome, dialect)),
        boundary,
      ),
      'latin1',
    ),
  };
}

/** A change set that failed has the one answer of the request at fault. */
function formatUnit({ unit, answers, failed }: UnitOutcome, dialect: Dialect): string {
  const responses = answers.map((one, index) => formatResponse(one, unit.parts[index]?.id, dialect));
  if (!unit.isChangeSet || failed !== undefined) return responses[failed ?? 0] ?? '';
  // Some clients know a change set's answer by this prefix.
  const boundary = `changesetresponse_${randomUUID()}`;
  return formatMessage(
    { 'content-type': `multipart/mixed; boundary=${boundary}` },
    formatMultipart(responses, boundary),
  );
}

function formatResponse(
  { status, headers, body = '' }: Answer,
  id: string | undefined,
  dialect: Dialect,
): string {
  // Breeze looks for the id among the headers of the response itself.
  const common =
    dialect === 'v2' ? { dataserviceversion: V2_VERSION, 'content-id': id } : { 'odata-version': '4.0' };
  const bytes = (typeof body === 'string' ? Buffer.from(body) : body).toString('latin1');
  return formatMessage(
    { 'content-type': 'application/http', 'content-transfer-encoding': 'binary', 'content-id': id },
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}${CRLF}${formatMessage({ ...common, ...headers }, bytes)}`,
  );
}
