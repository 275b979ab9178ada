import type { Binding } from '../binding/binding.js';
import { quoteText } from '../sql/clauses.js';

/** How the JSON is to look. */
export interface Format {
  /** `plain` is JSON with no OData in it, but for the next link of a nested collection. */
  readonly metadata: 'plain' | 'none' | 'minimal' | 'full';
  readonly ieee754: boolean;
  readonly pageSize: number;
}

export interface Compilation extends Format {
  readonly binding: Binding;
}

/** The limits that only the running statement can find exceeded. */
export type RuntimeLimit = 'responseBytes' | 'pageSize';

const MARKER = 'laneway.limit.';

/**
 * SQL of type text that ends the statement with an error. Plain SQL cannot raise one, so it casts a marker to a
 * number. `varying` is any SQL that is not constant, which keeps the planner from trying the cast.
 */
export function failSql(limit: RuntimeLimit, varying: string): string {
  return `(${quoteText(`${MARKER}${limit}:`)} || ${varying})::int4::text`;
}

export function failedLimit(message: string): RuntimeLimit | undefined {
  return (['responseBytes', 'pageSize'] as const).find((limit) => message.includes(`${MARKER}${limit}:`));
}

/** The text, unless `bytes` is past the limit of a response. */
export function withinResponse(
  { binding }: Compilation,
  text: string,
  bytes = `octet_length(${text})`,
): string {
  const failure = failSql('responseBytes', bytes);
  return `case when ${bytes} > ${binding.limits.responseBytes} then ${failure} else ${text} end`;
}
