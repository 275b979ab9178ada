import type { Limits } from '#config';
import { LanewayError } from '#errors';

/** A value as XML and forms give it: text, or named parts. Only the model can tell its type. */
export interface Field {
  readonly name: string;
  /** Null where XML says `nil`. */
  text: string | null;
  readonly parts: Field[];
}

export function newField(name: string): Field {
  return { name, text: '', parts: [] };
}

export function checkDepth(depth: number, { nesting }: Limits): void {
  if (depth <= nesting) return;
  throw new LanewayError(
    'LimitExceeded',
    `The body is nested deeper than ${nesting} levels (limits.nesting).`,
  );
}
