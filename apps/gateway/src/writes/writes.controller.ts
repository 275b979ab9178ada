import { Controller, Delete, Patch, Post, Put, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Body } from '../http/bodies.js';
import { BatchRunner } from './batch/batch-runner.js';
import { EntityWriter } from './entity-writer.js';
import type { Origin } from './exchange.js';

const ROUTES = 'odata/v4/*';
/** The pattern matches the root in a URL, however that is encoded. */
const V4 = { dialect: 'v4', path: '/odata/v4/', pattern: /^(?:\/[^/?]*){2}\/?/ } as const;
const BATCH = /^(\$|%24)batch(\?|$)/;

@Controller()
export class WritesController {
  constructor(
    private readonly writer: EntityWriter,
    private readonly batches: BatchRunner,
  ) {}

  @Post(ROUTES)
  create(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.write(request, reply);
  }

  @Patch(ROUTES)
  update(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.write(request, reply);
  }

  @Put(ROUTES)
  replace(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.write(request, reply);
  }

  @Delete(ROUTES)
  delete(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.write(request, reply);
  }

  private async write(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const { caller, trace, method, headers, protocol, host } = request;
    const { dialect, path, pattern } = V4;
    const origin: Origin = {
      caller,
      trace,
      dialect,
      root: `${protocol}://${host}${path}`,
      connection: reply.raw,
    };
    const call = {
      method,
      url: request.url.replace(pattern, ''),
      headers,
      body: request.body as Body | undefined,
    };

    const isBatch = method === 'POST' && BATCH.test(call.url);
    const [answer] = isBatch
      ? [await this.batches.run(origin, call, request)]
      : await this.writer.write(origin, [call]);
    if (answer) void reply.status(answer.status).headers(answer.headers).send(answer.body);
  }
}
