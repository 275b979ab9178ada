import { Controller, Get, Inject, Post, Req, Res } from '@nestjs/common';
import { RouteConstraints } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Config } from '#config';
import type { ReadRequest } from '#query';
import { CONFIG } from '#service';
import { readHeadersOf } from '../writes/exchange.js';
import { QUERY_IN_BODY, urlWithQueryOfBody } from './query-in-body.js';
import { Readers } from './readers.js';

interface Root extends Pick<ReadRequest, 'model' | 'dialect'> {
  readonly path: string;
  /** Matches the root in a URL, however it is encoded. */
  readonly pattern: RegExp;
}

const V4: Root = { model: 'data', dialect: 'v4', path: '/odata/v4/', pattern: /^(?:\/[^/?]*){2}\/?/ };
const ADMIN: Root = { model: 'operator', dialect: 'v4', path: '/admin/', pattern: /^\/[^/?]*\/?/ };

/** Fastify answers HEAD for each GET. */
@Controller()
export class QueriesController {
  constructor(
    private readonly readers: Readers,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  @Get(['odata/v4', 'odata/v4/*'])
  odata(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.forward(V4, request.url, reply);
  }

  @Post('odata/v4/*')
  @RouteConstraints(QUERY_IN_BODY)
  odataQuery(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.forward(V4, urlWithQueryOfBody(request, this.config.limits), reply);
  }

  @Get(['commands', 'poison', 'lanes', 'errors'].flatMap((set) => [`admin/${set}`, `admin/${set}/$count`]))
  operator(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.forward(ADMIN, request.url, reply);
  }

  private async forward(
    { model, dialect, path, pattern }: Root,
    url: string,
    reply: FastifyReply,
  ): Promise<void> {
    const { caller, protocol, host, headers } = reply.request;
    const root = `${protocol}://${host}${path}`;
    const read = {
      model,
      dialect,
      root,
      url: url.replace(pattern, ''),
      caller,
      headers: readHeadersOf(headers),
    };

    const { status, headers: given, body } = await this.readers.read(read, reply.raw);
    reply.code(status).headers(given);
    reply.send(body.length > 0 || status === 200 ? body : undefined);
  }
}
