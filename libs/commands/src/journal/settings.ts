import { localSettings } from '#database';

// Each is an SQL expression. Every setting is local to a transaction, so that it passes through a pooler.

const PLANNER = ['enable_seqscan', 'enable_bitmapscan', 'enable_hashjoin', 'enable_mergejoin', 'jit'];

/**
 * The journal can grow a thousandfold between two runs of `analyze`. A plan that was cached while it was small
 * would scan it whole, so its statements are held to index scans.
 */
export const INDEXES_ONLY = Object.fromEntries(PLANNER.map((name) => [name, "'off'"]));

/** For the statements of every command's way. Their plans never differ, and making one takes as long as running it. */
export const KEPT_PLANS = { plan_cache_mode: "'force_generic_plan'" };

/** Gives the planner back its freedom, for the user's tables and triggers. */
export const ANY_PLAN = Object.fromEntries([...PLANNER, 'plan_cache_mode'].map((name) => [name, 'null']));

/** For a role named `laneway`, `$user` in the search path would put the journal's tables in front of the user's. */
export const JOURNAL_HIDDEN = {
  search_path: `replace(current_setting('search_path'), case when current_user = 'laneway' then '"$user"' else '""' end, '""')`,
};

export const USE_INDEXES = localSettings(INDEXES_ONLY);
export const USE_KEPT_PLANS = localSettings(KEPT_PLANS);
export const USE_ANY_PLAN = localSettings(ANY_PLAN);
