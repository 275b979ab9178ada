export * from './database.js';
export * from './statement.js';
export * from './listener.js';
