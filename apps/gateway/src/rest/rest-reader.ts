import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Config } from '#config';
import { ModelSource } from '#model';
import { type Layout, QueryEngine, type ReadRequest, type ReadResponse } from '#query';
import { CONFIG } from '#service';
import { Readers } from '../queries/readers.js';
import { type Origin, readRequestOf } from '../writes/exchange.js';
import { exportRows, pagesOf } from './answers/export-rows.js';
import { representationOf, withAccept, withoutOptions } from './answers/representation.js';
import { rewrite } from './answers/rewrite.js';
import { onLatestModel } from '../writes/latest-model.js';

/** These have types of their own. */
const NOT_JSON = /^(?:[^?]*\/)?(?:\$|%24)(?:metadata|count|value)\/?(?:\?|$)/;
const COUNT_OPTION = /^(?:\$|%24)?(?:inline)?count=/i;

/** Answers reads on /api, in the format that is asked for. */
@Injectable()
export class RestReader {
  private readonly engine: QueryEngine;

  constructor(
    private readonly readers: Readers,
    private readonly models: ModelSource,
    @Inject(CONFIG) private readonly config: Config,
  ) {
    this.engine = new QueryEngine(config);
  }

  async read(origin: Origin, askedUrl: string, reply: FastifyReply): Promise<void> {
    const asked = readRequestOf(origin, askedUrl, reply.request.headers);
    const read = (request: ReadRequest): Promise<ReadResponse> => this.readers.read(request, reply.raw);
    if (NOT_JSON.test(asked.url)) return send(reply, await read(asked));

    const representation = representationOf(asked.url, asked.headers.accept);
    const { format, contentType, url, accept, option } = representation;
    const request = { ...asked, url, headers: withAccept(asked.headers, accept) };
    const layout = format === 'json' ? undefined : await this.layoutOf(request);
    if (layout?.isCollection && format !== 'xml') {
      const uncounted = { ...request, url: withoutOptions(url, COUNT_OPTION).rest };
      const pages = pagesOf(uncounted, layout.set.pageSize ?? this.config.limits.pageSize, read);
      return exportRows(pages, representation, layout, reply);
    }

    const response = await read(request);
    const headers = { ...response.headers };
    if (option && headers.link)
      headers.link = headers.link.replace('?', () => `?${option.replace(/[<>]/g, encodeURIComponent)}&`);
    if (format === 'json' || response.status !== 200) return send(reply, { ...response, headers });
    const body = Buffer.from(rewrite(response.body.toString(), format, layout ?? {}));
    send(reply, { status: 200, headers: { ...headers, 'content-type': contentType }, body });
  }

  private layoutOf(request: ReadRequest): Promise<Layout | undefined> {
    return onLatestModel(this.models, (model) => this.engine.layout(model, request));
  }
}

function send(reply: FastifyReply, { status, headers, body }: ReadResponse): void {
  void reply
    .code(status)
    .headers(headers)
    .send(body.length > 0 || status === 200 ? body : undefined);
}
