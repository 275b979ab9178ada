import base from '../jest.config.js';

/** @type {import('jest').Config} */
export default {
  ...base,
  rootDir: '..',
  testMatch: ['**/test/faults/chaos.spec.ts'],
  globals: { LONG_CHAOS: true },
};
