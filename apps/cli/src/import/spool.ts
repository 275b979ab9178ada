import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A list of texts that is kept in a temporary file, and costs eight bytes of memory for each. */
export class Spool {
  private readonly ends = [0];
  private descriptor: number | undefined;

  get length(): number {
    return this.ends.length - 1;
  }

  add(text: string): void {
    const end = this.ends.at(-1) ?? 0;
    this.ends.push(end + writeSync((this.descriptor ??= openScratchFile()), text, end));
  }

  at(index: number): string | undefined {
    const [start, end] = [this.ends[index], this.ends[index + 1]];
    if (start === undefined || end === undefined || this.descriptor === undefined) return undefined;
    const bytes = Buffer.allocUnsafe(end - start);
    readSync(this.descriptor, bytes, 0, bytes.length, start);
    return bytes.toString();
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }
}

/** It has no name once it is open, so nothing is left behind however the process ends. */
function openScratchFile(): number {
  const folder = mkdtempSync(join(tmpdir(), 'laneway-import-'));
  const descriptor = openSync(join(folder, 'spool'), 'w+');
  rmSync(folder, { recursive: true });
  return descriptor;
}
