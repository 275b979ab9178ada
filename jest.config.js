import { availableParallelism } from 'node:os';

const parser = { syntax: 'typescript', decorators: true };

/** @type {import('jest').Config} */
export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.spec.ts'],
  testPathIgnorePatterns: ['<rootDir>/test/conformance/'],
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022', parser, transform: { legacyDecorator: true } } }],
  },
  moduleNameMapper: {
    '^#(client|errors|json|config|database|model|odata|query|commands|service)$':
      '<rootDir>/libs/$1/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  globalSetup: '<rootDir>/test/harness/global-setup.js',
  globalTeardown: '<rootDir>/test/harness/global-teardown.js',
  setupFilesAfterEnv: ['<rootDir>/test/harness/after-each-file.ts'],
  // Tests mostly wait for other processes. More than four stacks would exhaust the one Postgres's connections.
  maxWorkers: Math.min(availableParallelism(), 4),
  testSequencer: '<rootDir>/test/harness/sequencer.js',
  testTimeout: 60_000,
};
