import { spawnSync } from 'node:child_process';

/** `describe`, for a suite that needs a program. Without it the suite is skipped aloud, or fails in CI. */
export function describeWith(program: string) {
  const installed = spawnSync(program, ['--version']).error === undefined;
  return (name: string, suite: () => void) => {
    if (installed) return describe(name, suite);
    if (process.env.CI === 'true') {
      return test(name, () => {
        throw new Error(`${program} is not installed, and CI skips nothing`);
      });
    }
    process.stderr.write(`Skipped, because ${program} is not installed: ${name}\n`);
    return describe.skip(name, suite);
  };
}
