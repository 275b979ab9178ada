/** Failures to parse, bind or answer a query. */
export const queryErrors = {
  SyntaxError: 400,
  UnknownProperty: 400,
  TypeMismatch: 400,
  UnknownSet: 404,
  NotFound: 404,
  ReaderUnavailable: 503,
} as const;
