import { Controller, Get, Header, Inject, Param, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { maySend } from '#commands';
import type { Config } from '#config';
import { LanewayError } from '#errors';
import { ModelSource, openApiDocument } from '#model';
import { mayAccess } from '#query';
import { CONFIG } from '#service';
import { CONTENT_SECURITY_POLICY, DOCS_PAGE, docsAsset } from './docs-page.js';

@Controller()
export class OpenApiController {
  constructor(
    private readonly models: ModelSource,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  @Get('openapi.json')
  @Header('Cache-Control', 'private, no-cache')
  document(@Req() { caller }: FastifyRequest): object {
    const { config } = this;
    return openApiDocument(this.models.current, {
      mayAccess: (set, action) => mayAccess(config, set, action, caller),
      maySend({ commandType }) {
        const handler = config.commands[commandType];
        return handler !== undefined && maySend(handler, caller);
      },
      needsCredentials: typeof config.auth === 'object',
    });
  }

  @Get('docs')
  @Header('Content-Type', 'text/html; charset=utf-8')
  @Header('Content-Security-Policy', CONTENT_SECURITY_POLICY)
  page(): string {
    return DOCS_PAGE;
  }

  @Get('docs/:name')
  async asset(@Param('name') name: string, @Res() reply: FastifyReply): Promise<void> {
    if (name === '') return void reply.redirect('/docs', 308);
    const asset = docsAsset(name);
    if (!asset) throw new LanewayError('UnknownRoute', 'The page at /docs has no such file.');
    void reply
      .type(asset.type)
      .header('Cache-Control', 'max-age=3600')
      .send(await asset.content());
  }
}
