export { denied, mayAccess, narrowModel } from './access/rights.js';
export { checkRowRules, type RowRule, rowRule } from './access/row-rule.js';
export * from './paths/resolve-path.js';
export type { ResultRow } from './compile/compile.js';
export * from './requests/explain-failure.js';
export * from './requests/messages.js';
export * from './requests/query-engine.js';
export * from './requests/addressed-rows.js';
