export * from './paths/resolve-path.js';
