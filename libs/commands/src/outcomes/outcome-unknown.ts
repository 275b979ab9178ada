import { LanewayError } from '#errors';

export function addressOf(commandId: string): string {
  return `/commands/${commandId}`;
}

/** For when the database is lost at a moment that leaves a write open either way. */
export function outcomeUnknown(commandId: string, cause: unknown): LanewayError {
  const address = addressOf(commandId);
  const message =
    `The database became unavailable, so the outcome is unknown: the command may yet be applied. ` +
    `Look at ${address}, or repeat the request with the same Idempotency-Key.`;
  return new LanewayError('OutcomeUnknown', message, {
    target: address,
    headers: { Location: address },
    cause,
  });
}
