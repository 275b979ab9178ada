import { Controller, Delete, Patch, Post, Put, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { EntityWriter } from './entity-writer.js';

const ROUTES = ['api/*', 'odata/v4/*'];

@Controller()
export class WritesController {
  constructor(private readonly writer: EntityWriter) {}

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

  private write(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    return request.url.startsWith('/api/')
      ? this.writer.write('api', '/api/', request, reply)
      : this.writer.write('v4', '/odata/v4/', request, reply);
  }
}
