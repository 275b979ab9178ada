import { type EmbeddedPostgres, startEmbeddedPostgres } from '../embedded-postgres/index.js';
import { exitWithFailure } from '../exit-with-failure.js';

/** The embedded Postgres, which is started again on the same port whenever it ends. */
export class SupervisedPostgres {
  private server: Promise<EmbeddedPostgres> | undefined;
  private stopping = false;

  constructor(private readonly folder: string) {}

  /** Gives the database's URL. */
  async start(port?: number): Promise<string> {
    this.server = startEmbeddedPostgres({ folder: this.folder, port });
    const { url, ended } = await this.server;
    ended.then(() => this.startAgain(Number(new URL(url).port))).catch(exitWithFailure);
    return url;
  }

  async stop(): Promise<void> {
    this.stopping = true;
    // A failure to start is reported to whoever asked for the start.
    const server = await this.server?.catch(() => undefined);
    await server?.stop();
  }

  private async startAgain(port: number): Promise<void> {
    if (this.stopping) return;
    console.error('The embedded Postgres ended. Starting it again.');
    await this.start(port);
  }
}
