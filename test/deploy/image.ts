import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { createFolder, REPOSITORY } from '../harness/index.js';
import { shell } from './npm.js';

/** What a stage of the Dockerfile makes. `root` is the folder that stands for its `/`. */
export interface Image {
  root: string;
  workdir: string;
  variables: Record<string, string>;
  entrypoint: string[];
  user?: string;
}

const read = (file: string) => readFileSync(join(REPOSITORY, file), 'utf8');

/** Whether `.dockerignore`, which lets in only what it names, lets this file into the build. */
function isInContext(file: string) {
  const lines = read('.dockerignore').split('\n');
  const names = relative(REPOSITORY, file).split('/');
  return lines.includes(`!${names[0]}`) && !names.some((name) => lines.includes(`**/${name}`));
}

/**
 * Stands in for Docker's cache, with what this checkout has made by the same two commands. The build still runs, and
 * takes that `dist/` only if the image has been given the very same sources. TEST_NO_CACHE=1 does without.
 */
function takeFromCache(command: string, folder: string): 'done' | undefined {
  if (process.env.TEST_NO_CACHE) return undefined;
  if (command === 'npm run build')
    cpSync(join(REPOSITORY, 'dist'), join(folder, 'dist'), { recursive: true });
  if (command !== 'npm ci --ignore-scripts') return undefined;
  symlinkSync(join(REPOSITORY, 'node_modules'), join(folder, 'node_modules'));
  return 'done';
}

/** Carries out the Dockerfile's steps up to `target`, in folders, with this machine's Node for the base image's. */
export async function buildImage(target: string): Promise<Image> {
  const stages: Record<string, Image> = {};
  let image!: Image;
  const inside = ({ root, workdir }: Image, path: string) => join(root, resolve(workdir, path));

  const steps: Record<string, (words: string[]) => unknown> = {
    FROM([base, , name]) {
      image = { ...(stages[base!] ?? { root: createFolder(), workdir: '/', variables: {}, entrypoint: [] }) };
      stages[name!] = image;
    },
    WORKDIR([path]) {
      image.workdir = path!;
      mkdirSync(inside(image, '.'), { recursive: true });
    },
    COPY(words) {
      const stage = words[0]!.startsWith('--from=')
        ? stages[words.shift()!.slice('--from='.length)]
        : undefined;
      const to = words.pop()!;
      for (const from of words) {
        const destination = inside(image, to.endsWith('/') ? to + from : to);
        const options = { recursive: true, verbatimSymlinks: true, filter: stage ? undefined : isInContext };
        cpSync(stage ? inside(stage, from) : join(REPOSITORY, from), destination, options);
      }
    },
    RUN(words) {
      const [command, folder] = [words.join(' '), inside(image, '.')];
      // It runs on this machine, so it must keep to its folder.
      expect(command).toMatch(/^npm [\w =-]+$/);
      return takeFromCache(command, folder) ?? shell(command, folder, image.variables);
    },
    ENV: (pairs) => (image.variables = Object.fromEntries(pairs.map((pair) => pair.split('=')))),
    USER: ([user]) => (image.user = user),
    ENTRYPOINT(words) {
      const given: string[] = JSON.parse(words.join(' '));
      image.entrypoint = given.map((word) => (word.startsWith('/') ? inside(image, word) : word));
    },
    EXPOSE() {},
    CMD() {},
  };

  for (const [line] of read('Dockerfile').matchAll(/^[^#\s].*/gm)) {
    const [instruction, ...words] = line.split(' ');
    if (instruction === 'FROM' && stages[target]) break;
    await steps[instruction!]!(words);
  }
  return stages[target]!;
}
