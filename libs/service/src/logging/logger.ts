import {
  type DestinationStream,
  destination,
  type Logger,
  pino,
  stdSerializers,
  stdTimeFunctions,
} from 'pino';
import type { Environment } from '#config';
import { redact } from '#errors';

const SECRET_FIELD = /^(authorization|cookie|set-cookie|password|secret|token|apiKey)$/i;

/** JSON lines on standard output, or readable ones under `laneway dev`. No secret gets through either. */
export async function createLogger(service: string, environment: Environment): Promise<Logger> {
  return pino(
    {
      level: environment.logLevel,
      base: { service, pid: process.pid },
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError },
      hooks: { streamWrite: redactLine },
    },
    await standardOutput(environment),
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

function redactLine(line: string): string {
  const clean: unknown = JSON.parse(line, (key, value: unknown) => {
    if (SECRET_FIELD.test(key)) return '[redacted]';
    return typeof value === 'string' ? redact(value) : value;
  });
  return `${JSON.stringify(clean)}\n`;
}
