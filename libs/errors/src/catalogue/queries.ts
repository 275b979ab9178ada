/** Failures to parse, bind or answer a query. */
export const queryErrors = {
  SyntaxError: 400,
  InvalidPath: 400,
  InvalidKey: 400,
  InvalidQueryOption: 400,
  InvalidSkipToken: 400,
  UnknownProperty: 400,
  TypeMismatch: 400,
  DivisionByZero: 400,
  EvaluationFailed: 400,
  UnknownSet: 404,
  NotFound: 404,
  PreconditionFailed: 412,
  ReaderUnavailable: 503,
  ReadersBusy: 503,
  QueryTimeout: 504,
} as const;
