import { inspect } from 'node:util';
import { LanewayError, redact, StartupError } from '#errors';

/** A failure that the user can mend is its message alone. Any other is a bug, and shows its stack. */
export function exitWithFailure(error: unknown): never {
  const foreseen = error instanceof StartupError || error instanceof LanewayError;
  const text = foreseen ? error.message : error instanceof Error ? error.stack : inspect(error);
  process.stderr.write(`laneway: ${redact(String(text))}\n`);
  process.exit(1);
}
