export * from './json-value.js';
export * from './parse-json.js';
export * from './stringify-json.js';
