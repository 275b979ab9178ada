import { StartupError } from '#errors';

/** The config names something that the database does not have, or asks for what cannot be served. */
export class ModelConfigError extends StartupError {
  constructor(readonly problems: readonly string[]) {
    super(`The config does not fit the database:\n${problems.map((problem) => `  ${problem}`).join('\n')}`);
  }
}

/** Gathers what is amiss while a model is derived, so that all of it is reported at once. */
export class Findings {
  readonly warnings: string[] = [];
  private readonly problems: string[] = [];

  warn(message: string): void {
    this.warnings.push(message);
  }

  refuse(configPath: string, message: string): void {
    this.problems.push(`${configPath}: ${message}`);
  }

  throwIfRefused(): void {
    if (this.problems.length > 0) throw new ModelConfigError(this.problems);
  }
}
