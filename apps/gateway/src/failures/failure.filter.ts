import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Config } from '#config';
import { LanewayError } from '#errors';
import type { Logger } from '#service';
import { challengesFor } from '../access/credentials.js';
import { setCommonHeaders } from '../http/common-headers.js';
import { errorXml } from '../rest/answers/error-xml.js';
import { v2ErrorAnswer } from '../v2/answers.js';
import { isV2 } from '../v2/root.js';
import { CallerGone } from './caller-gone.js';
import { errorBody, errorHeaders } from './error-answer.js';
import { explainFailure } from './explain-failure.js';

/** Turns every failure, on every route, into the one error shape. */
@Catch()
export class FailureFilter implements ExceptionFilter {
  constructor(
    private readonly log: Logger,
    private readonly config: Config,
  ) {}

  catch(failure: unknown, host: ArgumentsHost): void {
    this.answer(failure, host.switchToHttp().getResponse());
  }

  /** For hooks too, which run outside Nest and must not leave their refusals to a plugin's error handler. */
  answer(failure: unknown, reply: FastifyReply): void {
    if (failure instanceof CallerGone) return;
    const { request } = reply;
    const error = explainFailure(failure, request, this.config) ?? this.unforeseen(failure, reply);
    // Part of an answer has gone out. Only a broken connection can tell the client that it is not whole.
    if (reply.raw.headersSent) return void reply.raw.destroy();

    setCommonHeaders(reply);
    if (error.status === 401) reply.header('www-authenticate', challengesFor(request));
    // Fastify would hang up on a body that it refuses, and a client that is still sending would miss the answer.
    if (error.code === 'BodyTooLarge') reply.removeHeader('connection');
    reply.removeHeader('etag').code(error.status).headers(errorHeaders(error));
    if (isV2(request.url)) {
      const { headers, body } = v2ErrorAnswer(error, request.id, request);
      return void reply.headers(headers).send(body);
    }
    const json = JSON.stringify(errorBody(error, request.id));
    const xml = errorXml(request, json);
    if (xml) reply.type(xml.contentType);
    reply.send(xml?.text ?? json);
  }

  private unforeseen(failure: unknown, { request }: FastifyReply): LanewayError {
    const { id: requestId, trace, caller, method, url } = request;
    this.log.error(
      { err: failure, ...trace, requestId, caller, method, url: url.split('?', 1)[0] },
      'A request failed',
    );
    return new LanewayError('InternalError', 'Something went wrong. The log has it under this request id.');
  }
}
