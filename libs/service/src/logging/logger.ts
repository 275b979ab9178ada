import {
  type DestinationStream,
  destination,
  type Logger,
  multistream,
  pino,
  stdSerializers,
  stdTimeFunctions,
} from 'pino';
import type { Caller, Environment } from '#config';
import { redact } from '#errors';
import { type ErrorEntry, entryOfLogLine } from '../error-log/entry.js';

const SECRET_FIELD = /^(authorization|cookie|set-cookie|password|secret|token|apiKey)$/i;

/**
 * JSON lines on standard output, or readable ones under `laneway dev`. Whatever is logged as an error also
 * goes to `onError`, at any `LOG_LEVEL`. No secret gets through to either.
 */
export async function createLogger(
  service: string,
  environment: Environment,
  onError: (entry: ErrorEntry) => void,
): Promise<Logger> {
  const { logLevel } = environment;
  return pino(
    {
      level: logLevel === 'fatal' || logLevel === 'silent' ? 'error' : logLevel,
      base: { service, pid: process.pid },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError, caller: nameCaller },
      hooks: { streamWrite: redactLine },
    },
    multistream([
      { level: logLevel, stream: await standardOutput(environment) },
      { level: 'error', stream: { write: (line) => onError(entryOfLogLine(line)) } },
    ]),
  );
}

async function standardOutput({ development }: Environment): Promise<DestinationStream> {
  if (!development) return destination({ sync: true });
  const { default: pretty } = await import('pino-pretty');
  return pretty({
    sync: true,
    singleLine: true,
    ignore: 'pid,service',
    translateTime: 'SYS:HH:MM:ss',
    messageFormat: '{service}: {msg}',
  });
}

/** Only these fields: drivers hang bound values, and even their connection, on an error. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { type: typeof error, message: String(error) };
  const { type, message, stack } = stdSerializers.err(error);
  return { type, message, stack, code: 'code' in error ? error.code : undefined };
}

/** The rest of a caller is its token's claims, which are personal. */
function nameCaller(caller: Caller | string | undefined): string | undefined {
  return typeof caller === 'string' ? caller : caller?.sub;
}

function redactLine(line: string): string {
  const clean: unknown = JSON.parse(line, (key, value: unknown) => {
    if (SECRET_FIELD.test(key)) return '[redacted]';
    return typeof value === 'string' ? redact(value) : value;
  });
  return `${JSON.stringify(clean)}\n`;
}
