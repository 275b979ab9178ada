// Usage: check-test-count.js <file of least counts, by run> <folder with Jest's JSON report of each run>
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const [countsFile, reports] = process.argv.slice(2);
const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

let passed = 0;
let failed = 0;
for (const [run, least] of Object.entries(readJson(countsFile))) {
  const { numPassedTests, numFailedTests } = readJson(join(reports, `${run}.json`));
  passed += numPassedTests;
  failed += numFailedTests;
  if (numPassedTests < least) {
    console.error(
      `${run}: ${numPassedTests} tests passed, and ${countsFile} asks for ${least}. Has a suite gone?`,
    );
    process.exitCode = 1;
  }
}
console.log(`${passed} passed, ${failed} failed`);
