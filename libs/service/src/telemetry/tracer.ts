import * as api from '@opentelemetry/api';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import {
  defaultResource,
  detectResources,
  envDetector,
  resourceFromAttributes,
} from '@opentelemetry/resources';
import { BasicTracerProvider, BatchSpanProcessor, type SpanExporter } from '@opentelemetry/sdk-trace-base';
import type { Logger } from 'pino';

export interface SpanOptions {
  readonly kind: keyof typeof api.SpanKind;
  /** A checked `traceparent`. With none, the span starts a trace. */
  readonly parent: string | null;
  readonly attributes: api.Attributes;
  /** For a span that is recorded after the fact: the seconds since it began. */
  readonly age?: number;
}

export interface Span {
  /** Names this span as the parent. */
  readonly traceparent: string;
  /** `failure` marks it as failed. */
  end(failure?: string, attributes?: api.Attributes): void;
}

/**
 * Sends spans over OTLP/HTTP, as the standard `OTEL_*` variables say. Parents are passed by hand and nothing is
 * registered globally, so no promise is slowed and a config file may set up an SDK of its own.
 */
export class Tracer {
  private readonly provider: BasicTracerProvider;
  private readonly tracer: api.Tracer;

  constructor(service: string, log: Logger) {
    const resource = defaultResource()
      .merge(resourceFromAttributes({ 'service.name': `laneway-${service}` }))
      .merge(detectResources({ detectors: [envDetector] }));
    const exporter = reportingFailures(new OTLPTraceExporter(), log);
    this.provider = new BasicTracerProvider({ resource, spanProcessors: [new BatchSpanProcessor(exporter)] });
    this.tracer = this.provider.getTracer('laneway');
  }

  start(name: string, { kind, parent, attributes, age }: SpanOptions): Span {
    const startTime = age === undefined ? undefined : new Date(Date.now() - age * 1000);
    const options = { kind: api.SpanKind[kind], attributes, startTime };
    const span = this.tracer.startSpan(name, options, contextOf(parent));
    const { traceId, spanId, traceFlags } = span.spanContext();
    return {
      traceparent: `00-${traceId}-${spanId}-0${traceFlags & api.TraceFlags.SAMPLED}`,
      end(failure, more = {}): void {
        if (failure !== undefined) span.setStatus({ code: api.SpanStatusCode.ERROR, message: failure });
        span.setAttributes(more).end();
      },
    };
  }

  /** Sends the spans that are still waiting. */
  flush(): Promise<void> {
    return this.provider.forceFlush().catch(() => undefined);
  }
}

function contextOf(traceparent: string | null): api.Context {
  if (traceparent === null) return api.ROOT_CONTEXT;
  const [, traceId = '', spanId = '', flags = ''] = traceparent.split('-');
  const parent = { traceId, spanId, traceFlags: parseInt(flags, 16), isRemote: true };
  return api.trace.setSpanContext(api.ROOT_CONTEXT, parent);
}

/** The SDK would drop spans without a word. */
function reportingFailures(exporter: SpanExporter, log: Logger): SpanExporter {
  let wasFailing = false;
  return {
    export(spans, done): void {
      exporter.export(spans, (result) => {
        const { error } = result;
        if (error && !wasFailing) log.warn({ reason: String(error) }, 'Spans cannot be exported');
        wasFailing = error !== undefined;
        done(result);
      });
    },
    shutdown: () => exporter.shutdown(),
  };
}
