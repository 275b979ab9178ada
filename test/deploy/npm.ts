import { TestProcess } from '../harness/index.js';

/** This machine's own way to its registry, less what `npm test` and Jest have added. */
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(package|lifecycle)|NODE_ENV|DATABASE_)/.test(name),
);

const NPM_VARIABLES = {
  ...Object.fromEntries(inherited),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
};

/** Runs a shell's command line to its end, which must be a success, and gives its output. */
export async function shell(line: string, cwd: string, variables = {}) {
  const run = new TestProcess('sh', ['-ec', line], { cwd, env: { ...NPM_VARIABLES, ...variables } });
  if ((await run.exited) !== 0) throw new Error(`${line} failed:\n${run.output}`);
  return run.stdout;
}
