import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const REPOSITORY = join(__dirname, '../..');

/** A new folder holding these files, by relative path. It is removed when the test run ends. */
export function createFolder(files: Record<string, string> = {}): string {
  const folder = mkdtempSync(join(process.env.TEST_FOLDER!, 'folder-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
