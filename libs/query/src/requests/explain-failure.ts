import type { Limits } from '#config';
import { LanewayError } from '#errors';
import { failedLimit } from '../compile/compilation.js';

/** Postgres's own messages are never passed on: they may quote values or SQL. */
const REASONS: Readonly<Record<string, string>> = {
  '22003': 'A number is out of the range of its type.',
  '22008': 'A date or a duration is out of range.',
  '22011': 'The length of a substring cannot be negative.',
  '2201B': 'The pattern of matchesPattern is not a valid regular expression, or is too complex.',
  '42P22': 'Texts with different collations cannot be compared.',
};
const UNFIT_VALUE =
  'A value in the query, its key or its $skiptoken does not fit the type that it is used as.';

/** What to tell the caller about an error from a query's statement, if it is the query's doing. */
export function explainQueryFailure(
  state: string,
  message: string,
  limits: Limits,
): LanewayError | undefined {
  const limit = failedLimit(message);
  if (limit === 'responseBytes' || state === '54000') {
    const advice = 'Ask for less, with $select, $top or Prefer: odata.maxpagesize.';
    return new LanewayError(
      'LimitExceeded',
      `The response is larger than ${limits.responseBytes} bytes (limits.responseBytes). ${advice}`,
    );
  }
  if (limit === 'pageSize') {
    const reason =
      'No next link can express it, because it uses $it or its parent has no key. Give it a $top.';
    return new LanewayError(
      'LimitExceeded',
      `A nested collection is longer than one page (limits.pageSize). ${reason}`,
    );
  }
  if (state === '57014') {
    return new LanewayError(
      'QueryTimeout',
      `The query ran for longer than ${limits.queryTime} ms (limits.queryTime).`,
    );
  }
  if (state.startsWith('54'))
    return new LanewayError('LimitExceeded', 'The query is too complex for the database.');
  if (state === '22012') return new LanewayError('DivisionByZero', 'The query divides by zero.');
  const reason = REASONS[state] ?? (state.startsWith('22') ? UNFIT_VALUE : undefined);
  return reason === undefined ? undefined : new LanewayError('EvaluationFailed', reason);
}
