/** Failures to accept, apply or operate on a command. */
export const commandErrors = {
  UnknownCommandType: 400,
  InvalidReference: 400,
  CommandNotFound: 404,
  ReadOnly: 405,
  LaneHalted: 409,
  NotCancellable: 409,
  NotPoisoned: 409,
  Cancelled: 409,
  ReferenceFailed: 409,
  IdempotencyKeyReused: 422,
  LaneFull: 429,
  HandlerFailed: 500,
  HandlerTimeout: 500,
  WorkerLost: 500,
  WaitExpired: 503,
  OutcomeUnknown: 503,
} as const;
