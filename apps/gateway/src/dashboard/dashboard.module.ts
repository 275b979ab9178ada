import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { fastifyStatic } from '@fastify/static';
import { Module } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';

/** Where the build puts the dashboard, beside the gateway's own output. */
const BUILT = new URL('../../../dashboard/', import.meta.url);

/** One page serves every view. They live under `/admin/view/`, clear of the JSON routes. */
const PAGES = ['/admin', '/admin/', '/admin/view/*'];

/** The nonce is for the JSON editor, which adds a style sheet of its own. */
function contentSecurityPolicy(nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self'",
    "font-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
}

async function sendPage(_request: FastifyRequest, reply: FastifyReply): Promise<string> {
  const nonce = randomBytes(16).toString('base64');
  const page = await readFile(new URL('index.html', BUILT), 'utf8');
  reply
    .type('text/html; charset=utf-8')
    .header('content-security-policy', contentSecurityPolicy(nonce))
    .header('referrer-policy', 'same-origin')
    .header('cache-control', 'no-store');
  return page.replace('{nonce}', nonce);
}

/** Its routes are Fastify's own, because Nest drops the slash at the end of one. */
@Module({})
export class DashboardModule {
  constructor({ httpAdapter }: HttpAdapterHost<FastifyAdapter>) {
    const fastify = httpAdapter.getInstance();
    for (const path of PAGES) fastify.get(path, sendPage);
    void fastify.register(fastifyStatic, {
      root: fileURLToPath(new URL('assets', BUILT)),
      prefix: '/admin/assets/',
      // A route for each file, so that any other path gets the gateway's own 404.
      wildcard: false,
      decorateReply: false,
      preCompressed: true,
      // A file's name holds the hash of its content.
      immutable: true,
      maxAge: '1y',
    });
  }
}
