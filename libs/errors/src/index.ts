export * from './catalogue/index.js';
export * from './database-errors.js';
export * from './did-you-mean.js';
export * from './laneway-error.js';
export * from './startup-error.js';
export * from './redact.js';
