import { createHash, randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { Presets, SingleBar } from 'cli-progress';
import { StartupError } from '#errors';
import { stringifyJson } from '#json';
import { GatewayClient, type GatewayOptions } from '../gateway-client.js';
import { printable } from '../printable.js';
import { openSource } from './files/open-source.js';
import type { ImportOptions } from './import-options.js';
import { Loader } from './loading/loader.js';
import type { Pending } from './loading/row-commands.js';
import { columnOf } from './rows/columns.js';
import { type Row, RowReader } from './rows/row-reader.js';
import { findTarget } from './target.js';

const MOST_LISTED = 1000;
const CHARACTERS_PER_BATCH = 512 * 1024;

/** Checks a whole file, and only then loads it. Sets a non-zero exit code unless every row that was sent is written. */
export async function runImport(
  setName: string,
  path: string,
  options: ImportOptions & GatewayOptions,
): Promise<void> {
  const gateway = new GatewayClient(options);
  const target = findTarget(await gateway.get('/odata/v4/$metadata?$format=json'), setName);
  const notices = new Set<string>();
  const notify = (notice: string): void =>
    void (notices.has(notice) || (notices.add(notice) && warn(notice)));
  const isKnown = (name: string): boolean => columnOf(target, name) !== undefined;
  const reader = new RowReader(
    await openSource(path, options, { name: setName, isKnown }, notify),
    target,
    options,
    notify,
  );

  await reader.survey();
  const { valid, invalid } = await check(reader.rows());
  if (invalid > 0 && !options.skipInvalid) {
    throw new StartupError(
      `${invalid} of ${rows(valid + invalid)} cannot be read, so nothing was written. Mend them, or load the rest with --skip-invalid.`,
    );
  }
  const skipped = invalid > 0 ? ` Skipped ${rows(invalid)} that cannot be read.` : '';
  if (options.dryRun) return say(`Dry run: ${rows(valid)} would be sent to ${setName}.${skipped}`);

  // An upsert does no harm twice, and is meant to be run again.
  const runId = options.upsert ? randomUUID() : await identify(setName, path, options.run);
  const bar = new SingleBar(
    { clearOnComplete: true, noTTYOutput: true, notTTYSchedule: 10_000 },
    Presets.legacy,
  );
  bar.start(valid, 0);
  const list = lineLister();
  const refused = (line: number, reason: string): void => (bar.stop(), list(line, reason));
  const loader = new Loader(gateway, {
    target,
    runId,
    upsert: options.upsert ?? false,
    progress: (done) => bar.update(done),
    refused,
  });
  const tally = await loader.load(batchesOf(reader.rows(), options.batchSize)).finally(() => bar.stop());

  const before =
    tally.writtenBefore > 0
      ? ` An earlier run of this file wrote ${tally.writtenBefore}; --run <name> loads it afresh.`
      : '';
  say(`Imported ${rows(tally.written)} into ${setName}.${before}${skipped}`);
  if (tally.refused > 0) throw new StartupError(`The database refused ${rows(tally.refused)}.`);
}

async function check(all: AsyncIterable<Row>): Promise<{ valid: number; invalid: number }> {
  const counts = { valid: 0, invalid: 0 };
  const list = lineLister();
  for await (const { line, faults } of all) {
    counts[faults.length > 0 ? 'invalid' : 'valid'] += 1;
    for (const fault of faults) list(line, fault);
  }
  return counts;
}

async function* batchesOf(all: AsyncIterable<Row>, size: number): AsyncIterable<Pending[]> {
  let [batch, characters]: [Pending[], number] = [[], 0];
  for await (const { line, values, faults } of all) {
    if (faults.length > 0) continue;
    characters += stringifyJson(values).length;
    if (batch.push({ line, values }) < size && characters < CHARACTERS_PER_BATCH) continue;
    yield batch;
    [batch, characters] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** An import is known by its file's bytes, whatever the file is called. */
async function identify(setName: string, path: string, run = ''): Promise<string> {
  const digest = createHash('sha256').update(JSON.stringify([setName, run]));
  for await (const bytes of createReadStream(path)) digest.update(bytes as Buffer);
  return digest.digest('hex').slice(0, 24);
}

function lineLister(): (line: number, reason: string) => void {
  let listed = 0;
  return (line, reason) => {
    if (++listed <= MOST_LISTED) warn(`Line ${line}: ${reason}`);
    if (listed === MOST_LISTED + 1) warn(`Only the first ${MOST_LISTED} faults are listed.`);
  };
}

function rows(count: number): string {
  return `${count} ${count === 1 ? 'row' : 'rows'}`;
}

function say(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

function warn(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}
