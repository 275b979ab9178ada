import { HttpException, NotFoundException } from '@nestjs/common';
import type { FastifyRequest, HTTPMethods } from 'fastify';
import { ANONYMOUS_CALLER, type Config } from '#config';
import { asDatabaseError, databaseUnavailable, isOutage, LanewayError } from '#errors';
import { missingCredential } from '../access/credentials.js';
import { bodyLimitOf, unsupportedMediaType } from '../http/bodies.js';
import { urlTooLong } from './connection-failures.js';

const METHODS: readonly HTTPMethods[] = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** What the caller is told about a failure, or nothing if it is one that nobody foresaw. */
export function explainFailure(
  failure: unknown,
  request: FastifyRequest,
  config: Config,
): LanewayError | undefined {
  if (failure instanceof LanewayError) {
    // A credential might be all that is lacking, and clients send theirs only when they get a 401.
    const mayLackCredential = failure.code === 'Forbidden' && request.caller === ANONYMOUS_CALLER;
    return mayLackCredential ? missingCredential() : failure;
  }
  if (failure instanceof NotFoundException) return noRoute(request);
  if (asDatabaseError(failure) && isOutage(failure)) return databaseUnavailable(failure);

  // Nest wraps what Fastify refused.
  const refusal = failure instanceof HttpException ? (failure.cause ?? failure) : failure;
  switch ((refusal as { code?: unknown } | undefined)?.code) {
    case 'FST_ERR_CTP_BODY_TOO_LARGE':
      return bodyTooLarge(request, config);
    case 'FST_ERR_CTP_INVALID_MEDIA_TYPE':
      return unsupportedMediaType(request.headers['content-type']);
    case 'FST_ERR_BAD_URL':
      return new LanewayError('MalformedUrl', "The path is not percent-encoded UTF-8. Write a '%' as '%25'.");
    case 'FST_ERR_MAX_PARAM_LENGTH':
      return urlTooLong(config.limits);
  }
  if (failure instanceof HttpException && failure.getStatus() < 500) {
    return new LanewayError('BadRequest', failure.message);
  }
  return undefined;
}

function bodyTooLarge({ routeOptions }: FastifyRequest, config: Config): LanewayError {
  const { bytes, name } = bodyLimitOf(routeOptions.url, config);
  return new LanewayError('BodyTooLarge', `The body is larger than ${bytes} bytes (${name}).`);
}

function noRoute({ server, method, url }: FastifyRequest): LanewayError {
  const [path = ''] = url.split('?', 1);
  const allowed = METHODS.filter((other) => server.findRoute({ method: other, url: path }) !== null);
  if (allowed.length === 0 || allowed.includes(method)) {
    const roots = 'Data is under /api/, /odata/v4/ and /odata/v2/, and commands go to /commands.';
    return new LanewayError('UnknownRoute', `There is no route ${method} ${path}. ${roots}`);
  }
  const allow = allowed.join(', ');
  return new LanewayError('MethodNotAllowed', `${path} takes ${allow}, not ${method}.`, {
    headers: { allow },
  });
}
