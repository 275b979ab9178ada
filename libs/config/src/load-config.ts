import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve, sep } from 'node:path';
import { redact, StartupError } from '#errors';
import { checkConfig } from './check-config.js';
import type { Config } from './config.js';
import { decoratedFields } from './decorated-fields.js';
import * as laneway from './public.js';

const DEFAULT_FILES = ['laneway.config.ts', 'laneway.config.mjs', 'laneway.config.js'];
/** Packages that a config may import though its folder has none installed. */
const LENT_PACKAGES = ['typeorm', 'zod', 'reflect-metadata'];

/** The config file's absolute path: the named one, or else the working folder's, if it has one. */
export function findConfigFile(named: string | undefined): string | undefined {
  if (named === undefined) return DEFAULT_FILES.map((name) => resolve(name)).find((file) => existsSync(file));
  if (!existsSync(named)) throw new StartupError(`The config file ${resolve(named)} does not exist.`);
  return resolve(named);
}

export async function loadConfig(named?: string): Promise<Config> {
  const file = findConfigFile(named);
  if (file === undefined) return checkConfig({});
  const config = checkConfig(await importDefault(file), file);
  return config.pages === undefined ? config : { ...config, pages: pagesFolder(config.pages, file) };
}

function pagesFolder(pages: string, file: string): string {
  const folder = resolve(dirname(file), pages);
  if (!file.startsWith(join(folder, sep))) return folder;
  throw new StartupError(
    `${file} is not valid: pages: the folder holds the config, which anyone could then read.`,
  );
}

async function importDefault(file: string): Promise<unknown> {
  // TypeORM's decorators read the types that this records.
  await import('reflect-metadata');
  const { createJiti } = await import('jiti');
  const jiti = createJiti(file, {
    // The cache would leave a copy of the config, secrets included, in a shared temporary folder.
    fsCache: false,
    interopDefault: true,
    transformOptions: { babel: { plugins: [decoratedFields] } },
    virtualModules: { laneway },
    alias: lentPackages(file),
  });
  const refuse = (error: unknown): never => {
    throw new StartupError(redact(`${file} could not be loaded: ${describeFailure(error)}`), {
      cause: error,
    });
  };
  const exported = await jiti.import<{ default?: unknown }>(file).catch(refuse);
  // A CommonJS file's exports are its default.
  if ('__esModule' in exported && !Object.hasOwn(exported, 'default')) {
    throw new StartupError(`${file} has no default export. End it with: export default defineConfig({ … }).`);
  }
  return Promise.resolve(exported.default).catch(refuse);
}

function lentPackages(file: string): Record<string, string> {
  const theirs = createRequire(file);
  const ours = createRequire(import.meta.url);
  const isMissing = (name: string): boolean =>
    !theirs.resolve.paths(name)?.some((folder) => existsSync(resolve(folder, name)));
  return Object.fromEntries(LENT_PACKAGES.filter(isMissing).map((name) => [name, ours.resolve(name)]));
}

/** The message, and the line of the user's own code that it came from. */
function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const frames = (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line));
  const origin = frames[0] !== undefined && !/node_modules|node:/.test(frames[0]) ? frames[0] : '';
  return `${error.message.replace(/\nRequire stack:.*/s, '')}${origin}`.replace(/\s+/g, ' ');
}
