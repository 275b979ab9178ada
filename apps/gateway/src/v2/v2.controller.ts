import { All, Controller, Inject, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Config } from '#config';
import { LanewayError } from '#errors';
import { CONFIG } from '#service';
import type { Body } from '../http/bodies.js';
import { Readers } from '../queries/readers.js';
import { BatchRunner } from '../writes/batch/batch-runner.js';
import { EntityWriter } from '../writes/entity-writer.js';
import { type Answer, type Call, type Origin, readRequestOf } from '../writes/exchange.js';
import { asksForJsonp, asScript, takeCallback } from './jsonp.js';
import { belowRoot, V2_ROOT } from './root.js';

const READS = ['GET', 'HEAD'];
const WRITES = ['POST', 'PUT', 'MERGE', 'PATCH', 'DELETE'];
const BATCH = /^(\$|%24)batch(\?|$)/;

/** One route for every method, because Nest has no decorator for MERGE. */
@Controller()
export class V2Controller {
  constructor(
    private readonly readers: Readers,
    private readonly writer: EntityWriter,
    private readonly batches: BatchRunner,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  @All(['odata/v2', 'odata/v2/*'])
  async serve(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { caller, trace, method, headers, protocol, host } = request;
    const root = `${protocol}://${host}${V2_ROOT}`;
    const origin: Origin = { caller, trace, dialect: 'v2', root, connection: reply.raw };
    const call = { method, url: belowRoot(request.url), headers, body: request.body as Body | undefined };

    const answer = READS.includes(method)
      ? await this.read(origin, call, asksForJsonp(request))
      : await this.write(origin, call, request);
    if (!answer) return;
    const body = answer.status === 304 ? undefined : answer.body;
    void reply.status(answer.status).headers(answer.headers).send(body);
  }

  private async read(origin: Origin, call: Call, isJsonp: boolean): Promise<Answer> {
    const { callback, url } = isJsonp
      ? takeCallback(call.url, this.config.jsonp)
      : { callback: undefined, url: call.url };
    const headers = isJsonp ? { ...call.headers, accept: 'application/json' } : call.headers;
    const response = await this.readers.read(readRequestOf(origin, url, headers), origin.connection);
    return callback === undefined ? response : asScript(response, callback, url);
  }

  private async write(origin: Origin, call: Call, request: FastifyRequest): Promise<Answer | undefined> {
    if (!WRITES.includes(call.method)) {
      const allow = [...READS, ...WRITES].join(', ');
      throw new LanewayError('MethodNotAllowed', `OData v2 takes ${allow}, not ${call.method}.`, {
        headers: { allow },
      });
    }
    if (call.method !== 'POST' || !BATCH.test(call.url)) return (await this.writer.write(origin, [call]))[0];
    if (!Buffer.isBuffer(call.body))
      throw new LanewayError('UnsupportedMediaType', 'A batch in OData v2 is multipart/mixed.');
    return { ...(await this.batches.run(origin, call, request)), status: 202 };
  }
}
