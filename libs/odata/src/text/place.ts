import { type ErrorCode, LanewayError } from '#errors';

/** Where in a request something was written. */
export interface Place {
  /** The query option, or `path`. */
  readonly target: string;
  /** Counts characters of the decoded text from 0. */
  readonly position: number;
}

/** An error that says where, as well as why. `reason` is one or more whole sentences. */
export function errorAt({ target, position }: Place, code: ErrorCode, reason: string): LanewayError {
  return new LanewayError(code, `${reason} (${target}, position ${position})`, { target });
}

const LONGEST_EXCERPT = 40;

/** A caller's text, short enough to quote in a message. */
export function excerpt(text: string): string {
  const characters = Array.from(text.slice(0, 2 * LONGEST_EXCERPT + 2));
  return characters.length > LONGEST_EXCERPT ? `${characters.slice(0, LONGEST_EXCERPT).join('')}…` : text;
}
