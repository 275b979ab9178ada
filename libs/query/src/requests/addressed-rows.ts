import type { Caller } from '#config';
import type { Model } from '#model';
import { collectOptions, type Dialect, ParseContext, parseQuery } from '#odata';
import { type AccessConfig, Rights } from '../access/rights.js';
import { Binding } from '../binding/binding.js';
import { topScope } from '../binding/scope.js';
import { resolvePath } from '../paths/resolve-path.js';
import { allowOnly } from '../plan/bind-collection.js';
import { bindSteps } from '../plan/bind-request.js';
import { narrowRows } from '../rows/filter.js';
import { splitUrl } from './parse-request.js';

/** Clauses for a statement of one's own. */
export interface AddressedRows {
  readonly alias: string;
  /** The table, with its alias. */
  readonly from: string;
  readonly where: string;
  /** From `$1`. */
  readonly values: readonly (string | null)[];
}

/** The rows that a URL such as `Orders/$filter(Freight gt 5)/$each` addresses, of those that the caller may read. */
export function addressedRows(
  model: Model,
  config: AccessConfig,
  caller: Caller,
  dialect: Dialect,
  url: string,
): AddressedRows {
  const [rawPath, query] = splitUrl(url);
  const rights = new Rights(config, caller);
  const context = new ParseContext(dialect, config.limits);
  const options = collectOptions(parseQuery(query, context));
  const path = resolvePath(model, dialect, rawPath, { guard: rights, context, aliases: options.aliases });
  allowOnly(options, ['filter', 'search'], 'a write to each row');

  const binding = new Binding(model, config.limits, rights);
  const scope = topScope(binding, options.aliases);
  const { alias, from, where } = narrowRows(scope, bindSteps(scope, path.steps).rows, options);
  const { text, parameters } = binding.parameters.finish(binding.bounded(where.join(' and ') || 'true'));
  const inputs = { caller, values: context.values, path };
  return { alias, from: from.join(', '), where: text, values: parameters.map((input) => input(inputs)) };
}
