import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { fastifyStatic } from '@fastify/static';
import { Inject, Module, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import type { Config } from '#config';
import { LanewayError, StartupError } from '#errors';
import { CONFIG } from '#service';
import { ClientModelController } from './client-model.controller.js';

const BUILT_CLIENT = fileURLToPath(new URL('../../../../libs/client/src', import.meta.url));
const PAGES_PATH = '/app';

/** Serves the client library at `/client.js`, and the folder that the config names as `pages`. */
@Module({ controllers: [ClientModelController] })
export class PagesModule implements OnModuleInit {
  constructor(
    private readonly host: HttpAdapterHost,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  onModuleInit(): void {
    const { pages } = this.config;
    if (pages !== undefined && !statSync(pages, { throwIfNoEntry: false })?.isDirectory())
      throw new StartupError(`pages: ${pages} is not a folder.`);

    void this.host.httpAdapter.getInstance<FastifyInstance>().register(async (fastify) => {
      // A browser has no credential to bring until a page has loaded.
      fastify.addHook('onRoute', (route) => {
        route.config = { ...route.config, audience: 'anyone' };
      });
      fastify.setErrorHandler(explain);
      await serveClient(fastify);
      if (pages !== undefined) await servePages(fastify, pages);
    });
  }
}

async function serveClient(fastify: FastifyInstance): Promise<void> {
  fastify.get('/client.js', (_request, reply) =>
    reply.type('text/javascript; charset=utf-8').send("export * from './client/index.js';\n"),
  );
  await fastify.register(fastifyStatic, {
    root: BUILT_CLIENT,
    prefix: '/client/',
    decorateReply: false,
    index: false,
    allowedPath: (path) => path.endsWith('.js'),
  });
}

async function servePages(fastify: FastifyInstance, root: string): Promise<void> {
  fastify.get('/', (_request, reply) => reply.redirect(`${PAGES_PATH}/`));
  await fastify.register(fastifyStatic, {
    root,
    prefix: PAGES_PATH,
    decorateReply: false,
    redirect: true,
    dotfiles: 'ignore',
  });
}

/** The plugin refuses a bad path or range with an error of its own, which is no fault of the gateway's. */
function explain(error: Error & { statusCode?: number }): never {
  const { statusCode = 500 } = error;
  if (error instanceof LanewayError || statusCode >= 500) throw error;
  if (statusCode === 412) throw new LanewayError('PreconditionFailed', 'The file has changed.');
  throw new LanewayError('BadRequest', 'No file can be given for this path or range.');
}
