import base from '../jest.config.js';

/** The suites that read the data in `../shared`, which `npm test` leaves out. */
export default { ...base, rootDir: '..', roots: ['<rootDir>/test/conformance'], testPathIgnorePatterns: [] };
