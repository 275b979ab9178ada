import type { ErrorDetail } from '#errors';

/** Why a value does not suit its property, worded to follow the property's name: `must be a whole number`. */
export class Refusal {
  constructor(
    private readonly reason: string,
    private readonly hint = '',
  ) {}

  /** The same refusal, said of the array that holds the value. */
  ofElement(): Refusal {
    return new Refusal(`has an element that is refused: it ${this.reason}`, this.hint);
  }

  about(target: string): ErrorDetail {
    return { code: 'InvalidValue', message: `${target} ${this.reason}.${this.hint}`, target };
  }
}

export function mustBe(expected: string): Refusal {
  return new Refusal(`must be ${expected}`);
}
