import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { StartupError } from '#errors';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Hears of each element, by its name without a prefix. `text` is what it holds, for one with no children. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes): void;
  close?(name: string, text: string): void;
}

const LONGEST_TEXT = 4 * 1024 * 1024;

/** The XML parts of a workbook. */
export class Archive {
  private constructor(
    private readonly zip: yauzl.ZipFile,
    private readonly entries: ReadonlyMap<string, yauzl.Entry>,
  ) {}

  static async open(path: string): Promise<Archive> {
    const entries = new Map<string, yauzl.Entry>();
    try {
      const zip = await promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open)(path, {
        autoClose: false,
      });
      await new Promise((resolve, reject) => {
        zip
          .on('entry', (entry: yauzl.Entry) => entries.set(entry.fileName, entry))
          .on('end', resolve)
          .on('error', reject);
      });
      return new Archive(zip, entries);
    } catch (error) {
      throw unreadable(error);
    }
  }

  has(part: string): boolean {
    return this.entries.has(part);
  }

  async read(part: string, visitor: XmlVisitor): Promise<void> {
    const steps = this.stream(part, visitor, () => undefined)[Symbol.asyncIterator]();
    while (!(await steps.next()).done);
  }

  /** After each piece of the part, gives what the visitor has gathered from it. */
  async *stream<Gathered>(
    part: string,
    visitor: XmlVisitor,
    gathered: () => Gathered,
  ): AsyncIterable<Gathered> {
    const entry = this.entries.get(part);
    if (!entry) return;
    const parser = new SaxesParser();
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    let text = '';
    let sinceTag = 0;
    parser.on('opentag', ({ name, attributes }) => {
      [text, sinceTag] = ['', 0];
      visitor.open?.(local(name), attributes);
    });
    parser.on('text', (piece) => (text += piece));
    parser.on('cdata', (piece) => (text += piece));
    parser.on('closetag', ({ name }) => visitor.close?.(local(name), text));
    try {
      const stream = await promisify<yauzl.Entry, Readable>(this.zip.openReadStream.bind(this.zip))(entry);
      const decoder = new TextDecoder('utf-8', { fatal: true });
      for await (const bytes of stream as AsyncIterable<Buffer>) {
        if ((sinceTag += bytes.length) > LONGEST_TEXT)
          throw new Error(`a cell is over ${LONGEST_TEXT} bytes long`);
        parser.write(decoder.decode(bytes, { stream: true }));
        yield gathered();
      }
      parser.close();
    } catch (error) {
      throw error instanceof StartupError ? error : unreadable(error);
    }
  }
}

function unreadable(cause: unknown): StartupError {
  return new StartupError(`The file is not a readable xlsx workbook: ${(cause as Error).message}`, { cause });
}
