/** Failures of any request, whatever it asks for. */
export const requestErrors = {
  BadRequest: 400,
  MalformedJson: 400,
  LimitExceeded: 400,
  Unauthenticated: 401,
  Forbidden: 403,
  UnknownRoute: 404,
  MethodNotAllowed: 405,
  NotAcceptable: 406,
  BodyTooLarge: 413,
  UrlTooLong: 414,
  UnsupportedMediaType: 415,
  InternalError: 500,
  NotImplemented: 501,
  DatabaseUnavailable: 503,
} as const;
