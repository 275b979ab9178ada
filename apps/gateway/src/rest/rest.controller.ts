import { Controller, Get, Inject, Post, Req, Res } from '@nestjs/common';
import { RouteConstraints } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Config } from '#config';
import { CONFIG } from '#service';
import { QUERY_IN_BODY, urlWithQueryOfBody } from '../queries/query-in-body.js';
import type { Origin } from '../writes/exchange.js';
import { RestReader } from './rest-reader.js';

/** Matches the root in a URL, however it is encoded. */
const ROOT = /^\/[^/?]*\/?/;

@Controller()
export class RestController {
  constructor(
    private readonly reader: RestReader,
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
}

/** Tells caches that the answer depends on Accept, and gives what the exchange is about. */
function begin(reply: FastifyReply): Origin {
  const { caller, protocol, host } = reply.request;
  void reply.header('vary', [reply.getHeader('vary') ?? [], 'Accept'].flat().join(', '));
  return { caller, dialect: 'api', root: `${protocol}://${host}/api/`, connection: reply.raw };
}
