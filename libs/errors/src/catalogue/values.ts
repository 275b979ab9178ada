/** Values that the model or the database does not accept. */
export const valueErrors = {
  ValidationFailed: 400,
  InvalidValue: 400,
  ReadOnlyProperty: 400,
  NotNullViolation: 400,
  CheckViolation: 400,
  HandlerOnly: 400,
  UniqueViolation: 409,
  ForeignKeyViolation: 409,
  ExclusionViolation: 409,
  AmbiguousKey: 409,
  FailedDependency: 424,
} as const;
