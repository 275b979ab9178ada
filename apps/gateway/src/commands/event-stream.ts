import type { ServerResponse } from 'node:http';
import {
  Coalesced,
  type EventCursor,
  formatCursor,
  isOutcome,
  type Journal,
  readCommands,
  readEvents,
} from '#commands';
import { stringifyJson } from '#json';

// Few at a time, since each may hold megabytes.
const COMMANDS_PER_READ = 20;

/** One caller's outcomes, as server-sent events. It reads from the journal only as fast as the caller takes them. */
export class EventStream {
  /** Its last read failed, so it must read again whether or not there is news. */
  behind = false;
  private readonly reads: Coalesced;

  constructor(
    private readonly journal: Journal,
    readonly owner: string,
    private cursor: EventCursor,
    private readonly response: ServerResponse,
    failed: (error: unknown) => void,
  ) {
    this.reads = new Coalesced(() =>
      this.sendPage().catch((error: unknown) => {
        this.behind = true;
        failed(error);
      }),
    );
    this.keepAlive();
  }

  catchUp(): void {
    this.behind = false;
    this.reads.request();
  }

  /** An id with no data is no event. It gives a client that has had none yet a place to resume from. */
  keepAlive(): void {
    if (!this.response.writableNeedDrain) this.response.write(`id: ${formatCursor(this.cursor)}\n\n`);
  }

  end(): void {
    this.response.end();
  }

  private async sendPage(): Promise<void> {
    if (this.isClosed) return;
    const resumedMidway = this.cursor.window !== undefined;
    const { events, cursor } = await readEvents(this.journal, this.owner, this.cursor);
    for (let start = 0; start < events.length && !this.isClosed; start += COMMANDS_PER_READ) {
      const some = events.slice(start, start + COMMANDS_PER_READ);
      const commands = await readCommands(
        this.journal,
        some.map(({ id }) => id),
      );
      for (const event of some) {
        const command = commands.find(({ id }) => id === event.id);
        // One that was replayed meanwhile comes again with its next outcome.
        if (command && isOutcome(command.state)) await this.send(event.cursor, stringifyJson(command));
      }
    }
    this.cursor = cursor;
    if (resumedMidway || cursor.window) this.reads.request();
  }

  private get isClosed(): boolean {
    return this.response.writableEnded || this.response.destroyed;
  }

  private async send(cursor: EventCursor, json: string): Promise<void> {
    if (this.isClosed) return;
    this.cursor = cursor;
    // In JSON a line break can only be white space. In the stream it would end the field.
    if (this.response.write(`id: ${formatCursor(cursor)}\ndata: ${json.replace(/[\r\n]/g, ' ')}\n\n`)) return;
    await new Promise<void>((resolve) => {
      const done = (): void => {
        this.response.off('drain', done).off('close', done);
        resolve();
      };
      this.response.on('drain', done).on('close', done);
    });
  }
}
