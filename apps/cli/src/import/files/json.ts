import { LanewayError, StartupError } from '#errors';
import { type JsonObject, parseUntrustedJson } from '#json';
import type { Source, SourceRecord } from './source.js';

const DEEPEST = 60;
const LONGEST_RECORD = 4 * 1024 * 1024;
// The start of a page that Laneway or another OData service answered with.
const PAGE = /^\s*\{(?:\s*"(?:@[\w.]+|Count)"\s*:\s*(?:"[^"]*"|\d+)\s*,)*\s*"(value|Results)"\s*:\s*(?=\[)/;

/** An array of objects, a page with such an array, or objects one after another, as in JSON Lines. */
export function openJson(
  text: () => AsyncIterable<string>,
  oneToALine: boolean,
  isKnown: (name: string) => boolean,
): Source {
  return { isTable: false, decimal: 'point', records: () => recordsOf(text(), oneToALine, isKnown) };
}

async function* recordsOf(
  text: AsyncIterable<string>,
  oneToALine: boolean,
  isKnown: (name: string) => boolean,
): AsyncIterable<SourceRecord> {
  let splitter: Splitter | undefined;
  for await (const piece of text) {
    const page = splitter ? null : PAGE.exec(piece);
    const skipped = page && !isKnown(page[1] ?? '') ? page[0] : '';
    splitter ??= new Splitter(oneToALine, skipped);
    yield* splitter.take(piece.slice(skipped.length));
  }
  yield* splitter?.end() ?? [];
}

/** Finds where each record begins and ends, so that one at a time is parsed and each has its line. */
class Splitter {
  private line: number;
  private previous = '';
  /** Where the reader is among the records. */
  private place: 'start' | 'sequence' | 'inArray' | 'afterItem' | 'afterArray' = 'start';
  private record = '';
  private recordLine = 0;
  private depth = 0;
  private inString = false;
  private escaped = false;

  constructor(
    private readonly oneToALine: boolean,
    private readonly pageStart: string,
  ) {
    this.line = pageStart.split(/\r\n|\r|\n/).length;
  }

  *take(piece: string): Iterable<SourceRecord> {
    let start = 0;
    for (let index = 0; index < piece.length; index++) {
      const character = piece.charAt(index);
      const endsLine = character === '\r' || (character === '\n' && this.previous !== '\r');
      this.previous = character;
      if (this.depth === 0) {
        if (this.opensRecord(character)) [start, this.depth, this.recordLine] = [index, 1, this.line];
      } else if (this.closesRecord(character) || (endsLine && this.oneToALine && this.place === 'sequence')) {
        yield this.finish(piece.slice(start, index + 1));
      }
      if (endsLine) this.line += 1;
    }
    if (this.depth > 0) this.record += piece.slice(start);
    if (this.record.length > LONGEST_RECORD)
      throw this.malformed(`a record is over ${LONGEST_RECORD} characters long`, this.recordLine);
  }

  *end(): Iterable<SourceRecord> {
    if (this.depth > 0 && this.place === 'sequence') yield this.finish('');
    if (this.place === 'inArray' || this.place === 'afterItem')
      throw this.malformed('the file ends before its array does');
  }

  private opensRecord(character: string): boolean {
    const { place } = this;
    if (/\s/.test(character) || (place === 'afterArray' && this.pageStart !== '')) return false;
    if (character === '{' && place !== 'afterItem' && place !== 'afterArray') {
      this.place = place === 'inArray' ? 'afterItem' : 'sequence';
      return true;
    }
    if (character === '[' && place === 'start') this.place = 'inArray';
    else if (character === ',' && place === 'afterItem') this.place = 'inArray';
    else if (character === ']' && (place === 'inArray' || place === 'afterItem')) this.place = 'afterArray';
    else
      throw this.malformed(
        `found ${JSON.stringify(character)}, but the file must be an array of objects, or one object to a line`,
      );
    return false;
  }

  private closesRecord(character: string): boolean {
    if (this.escaped) this.escaped = false;
    else if (character === '"') this.inString = !this.inString;
    else if (this.inString) this.escaped = character === '\\';
    else if (character === '{' || character === '[') this.depth += 1;
    else if (character === '}' || character === ']') this.depth -= 1;
    return this.depth === 0;
  }

  private finish(rest: string): SourceRecord {
    const [text, line] = [this.record + rest, this.recordLine];
    [this.record, this.depth, this.inString, this.escaped] = ['', 0, false, false];
    try {
      return { line, fields: Object.entries(parseUntrustedJson(text, DEEPEST) as JsonObject) };
    } catch (error) {
      if (!(error instanceof LanewayError)) throw error;
      return { line, fields: [], fault: error.message.replace('The body', 'It') };
    }
  }

  private malformed(reason: string, line = this.line): StartupError {
    return new StartupError(`Line ${line} is not valid JSON: ${reason}.`);
  }
}
