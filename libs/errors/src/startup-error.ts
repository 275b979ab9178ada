/** A reason not to start that the operator can mend. It is shown as its message alone, with no stack. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
}
