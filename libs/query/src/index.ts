export { denied, mayAccess, narrowModel } from './access/rights.js';
export { checkRowRules, type RowRule, rowRule } from './access/row-rule.js';
export * from './paths/resolve-path.js';
