import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { atEndOfFile, freePort } from '../harness/index.js';

interface Attributed {
  attributes: { key: string; value: object }[];
}

interface Span {
  name: string;
  traceId: string;
  spanId: string;
  parentSpanId?: string;
  status: { code: number; message?: string };
}

interface Export {
  resourceSpans: { resource: Attributed; scopeSpans: { spans: (Span & Attributed)[] }[] }[];
}

const attributesOf = ({ attributes }: Attributed) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));

/** Takes spans over OTLP/HTTP, as an OpenTelemetry collector does. */
export async function startCollector() {
  const spans: (Span & { service: string; attributes: Record<string, unknown> })[] = [];
  const server = createServer(async (request, response) => {
    if (request.url !== '/v1/traces') return response.writeHead(404).end();
    for (const { resource, scopeSpans } of ((await json(request)) as Export).resourceSpans) {
      const service = attributesOf(resource)['service.name'];
      for (const span of scopeSpans.flatMap((scope) => scope.spans))
        spans.push({ ...span, service, attributes: attributesOf(span) });
    }
    response.end('{}');
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  atEndOfFile(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${port}`, spans };
}
