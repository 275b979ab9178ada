import pg from 'pg';
import { connectionOptions } from './database.js';

const RECONNECT_DELAY = 500;

/**
 * Hears the notifications of some channels, and reconnects for as long as it is open.
 * What is sent while it is away is lost, so it may only ever hasten what a periodic check would find.
 */
export class Listener {
  private client: pg.Client | undefined;
  private reconnect: NodeJS.Timeout | undefined;

  constructor(
    private readonly url: string,
    private readonly channels: Readonly<Record<string, (payload: string) => void>>,
  ) {}

  /** Resolves after the first try, whether or not that succeeded. */
  async open(): Promise<void> {
    const client = new pg.Client(connectionOptions(this.url, 'laneway listener'));
    this.client = client;
    client.on('notification', ({ channel, payload }) => this.channels[channel]?.(payload ?? ''));
    client.on('error', () => this.replace(client));
    try {
      await client.connect();
      for (const channel of Object.keys(this.channels))
        await client.query(`listen ${pg.escapeIdentifier(channel)}`);
    } catch {
      this.replace(client);
    }
  }

  async close(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    clearTimeout(this.reconnect);
    await client?.end();
  }

  private replace(broken: pg.Client): void {
    if (this.client !== broken) return;
    this.client = undefined;
    void broken.end();
    this.reconnect = setTimeout(() => void this.open(), RECONNECT_DELAY);
  }
}
