export { ANONYMOUS_CALLER, type ApiKey, isReservedSub, type JwtOptions } from './auth-options.js';
export * from './caller.js';
export type * from './command-definition.js';
export * from './config.js';
export type { Limits } from './limits.js';
export type { Action, SetOptions } from './set-options.js';
export * from './environment.js';
export * from './load-config.js';
export * from './check-config.js';
