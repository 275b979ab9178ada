import { Spool } from '../../spool.js';
import type { Archive, XmlVisitor } from './archive.js';

/** Gathers the runs of a string, less the phonetic hints that Japanese workbooks add. */
export class RichText implements XmlVisitor {
  private text = '';
  private inHint = false;

  open(name: string): void {
    if (name === 'rPh') this.inHint = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.inHint = false;
    if (name === 't' && !this.inHint) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  }
}

/** A workbook keeps all its texts in one list, which can be as large as the file, so it is kept on disk. */
export async function readSharedStrings(archive: Archive): Promise<Spool> {
  const strings = new Spool();
  const current = new RichText();
  await archive.read('xl/sharedStrings.xml', {
    open: (name) => current.open(name),
    close: (name, text) => (name === 'si' ? strings.add(current.take()) : current.close(name, text)),
  });
  return strings;
}
