import { Controller, Delete, Get, Inject, Patch, Post, Put, Req, Res } from '@nestjs/common';
import { RouteConfig, RouteConstraints } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Config } from '#config';
import { CONFIG } from '#service';
import type { Body } from '../http/bodies.js';
import { QUERY_IN_BODY, urlWithQueryOfBody } from '../queries/query-in-body.js';
import type { Origin } from '../writes/exchange.js';
import { RestReader } from './rest-reader.js';
import { RestWriter } from './rest-writer.js';

/** Matches the root in a URL, however it is encoded. */
const ROOT = /^\/[^/?]*\/?/;
const ANY_BODY = { readsOtherTypes: true };

@Controller()
export class RestController {
  constructor(
    private readonly reader: RestReader,
    private readonly writer: RestWriter,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  @Get(['api', 'api/*'])
  read(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.reader.read(begin(reply), request.url.replace(ROOT, ''), reply);
  }

  @Post('api/*')
  @RouteConstraints(QUERY_IN_BODY)
  query(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const url = urlWithQueryOfBody(request, this.config.limits);
    return this.reader.read(begin(reply), url.replace(ROOT, ''), reply);
  }

  @Post('api/*')
  @RouteConfig(ANY_BODY)
  create(@Res() reply: FastifyReply): Promise<void> {
    return this.write(reply);
  }

  @Patch('api/*')
  @RouteConfig(ANY_BODY)
  update(@Res() reply: FastifyReply): Promise<void> {
    return this.write(reply);
  }

  @Put('api/*')
  @RouteConfig(ANY_BODY)
  replace(@Res() reply: FastifyReply): Promise<void> {
    return this.write(reply);
  }

  @Delete('api/*')
  @RouteConfig(ANY_BODY)
  delete(@Res() reply: FastifyReply): Promise<void> {
    return this.write(reply);
  }

  private async write(reply: FastifyReply): Promise<void> {
    const { method, url, headers, body } = reply.request;
    const call = { method, url: url.replace(ROOT, ''), headers, body: body as Body | undefined };
    const answer = await this.writer.write(begin(reply), call);
    if (answer) void reply.status(answer.status).headers(answer.headers).send(answer.body);
  }
}

/** Tells caches that the answer depends on Accept, and gives what the exchange is about. */
function begin(reply: FastifyReply): Origin {
  const { caller, trace, protocol, host } = reply.request;
  const vary = reply.getHeader('vary');
  void reply.header('vary', vary === undefined ? 'Accept' : `${String(vary)}, Accept`);
  return { caller, trace, dialect: 'api', root: `${protocol}://${host}/api/`, connection: reply.raw };
}
