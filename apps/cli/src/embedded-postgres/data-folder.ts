import { createHash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { StartupError } from '#errors';
import { lockFolder } from './folder-lock.js';

const FORMAT = 1;
export const POSTGRES_MAJOR = 18;
const MANIFEST = 'laneway.json';

const versions = z.object({ format: z.int(), postgres: z.int().optional() });
const manifest = versions.extend({ password: z.string() });

/** The folder that holds an embedded database, locked for this process. */
export interface DataFolder {
  readonly path: string;
  /** Postgres's own data directory. */
  readonly cluster: string;
  readonly logFile: string;
  /** Tells this folder from every other on the machine, copies of it included. */
  readonly identity: string;
  readonly password: string;
  readonly unlock: () => void;
}

export async function openDataFolder(location: string): Promise<DataFolder> {
  const path = resolve(location);
  const identity = createFolder(path);
  const unlock = await lockFolder(path, identity);
  try {
    const cluster = join(path, 'postgres');
    if (!fs.existsSync(join(path, MANIFEST)) && !fs.existsSync(cluster)) writeManifest(path);
    const password = readPassword(join(path, MANIFEST));
    return { path, cluster, logFile: join(path, 'postgres.log'), identity, password, unlock };
  } catch (error) {
    unlock();
    throw error;
  }
}

function createFolder(path: string): string {
  try {
    fs.mkdirSync(path, { recursive: true });
    fs.accessSync(path, fs.constants.W_OK);
    if (fs.readdirSync(path).length === 0) fs.writeFileSync(join(path, '.gitignore'), '*\n');
  } catch (error) {
    throw new StartupError(`The data folder cannot be used: ${(error as Error).message}.`);
  }
  const { dev, ino } = fs.statSync(path, { bigint: true });
  return `laneway-${createHash('sha256').update(`${dev}:${ino}`).digest('hex').slice(0, 16)}`;
}

function writeManifest(path: string): void {
  const content = { format: FORMAT, postgres: POSTGRES_MAJOR, password: randomBytes(24).toString('hex') };
  const draft = join(path, `${MANIFEST}.new`);
  fs.writeFileSync(draft, `${JSON.stringify(content, null, 2)}\n`, { mode: 0o600, flush: true });
  fs.renameSync(draft, join(path, MANIFEST));
}

function readPassword(file: string): string {
  const { format, postgres } = read(file, versions);
  if (format !== FORMAT || postgres !== POSTGRES_MAJOR) {
    throw new StartupError(
      `${file} is of format ${format} for Postgres ${postgres}; this Laneway reads format ${FORMAT} for ` +
        `Postgres ${POSTGRES_MAJOR}. Use the Laneway that made it, or pass another --data-dir.`,
    );
  }
  return read(file, manifest).password;
}

function read<Content>(file: string, schema: z.ZodType<Content>): Content {
  try {
    return schema.parse(JSON.parse(fs.readFileSync(file, 'utf8')));
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code ?? 'it is damaged';
    throw new StartupError(`${file} cannot be read (${reason}). Restore it, or pass another --data-dir.`);
  }
}
