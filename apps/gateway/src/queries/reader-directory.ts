import { lookup } from 'node:dns/promises';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Environment, Health, Shutdown } from '#service';
import { ReaderLink } from './reader-link.js';

const CHECK_INTERVAL = 1000;

/** Keeps a link to every address that `READER_ADDRESS` resolves to. */
@Injectable()
export class ReaderDirectory implements OnModuleInit {
  /** When a reader last took a message, by `performance.now()`. */
  lastAnswerAt = performance.now();
  private readonly links = new Map<string, ReaderLink>();
  private readonly addressesByHost = new Map<string, readonly string[]>();
  private resolving: Promise<void> | undefined;
  private turn = 0;

  constructor(
    private readonly environment: Environment,
    health: Health,
    shutdown: Shutdown,
  ) {
    const timer = setInterval(() => void this.check(), CHECK_INTERVAL).unref();
    // A gateway that has never reached a reader may be set up wrong, and must not replace one that has.
    // Later on, losing the readers is no reason to lose the writes too.
    health.add('reader', 'atFirst', () => this.check());
    shutdown.on('connections', () => {
      clearInterval(timer);
      for (const link of this.links.values()) link.retire();
    });
  }

  onModuleInit(): void {
    void this.check();
  }

  /** Those that answer come first, and of those the least busy. Equals take turns. */
  byPreference(): ReaderLink[] {
    const links = [...this.links.values()];
    links.push(...links.splice(0, this.turn++ % links.length));
    return links.sort((one, other) => Number(other.isUp) - Number(one.isUp) || one.load - other.load);
  }

  /** Looks the names up again. Calls made together share one look-up. */
  resolve(): Promise<void> {
    return (this.resolving ??= this.relink().finally(() => (this.resolving = undefined)));
  }

  /** Whether any reader takes reads. */
  private async check(): Promise<boolean> {
    await this.resolve();
    const pings = [...this.links.values()].map(async (link) => {
      if (!(await link.ping())) throw new Error('The reader is not ready');
    });
    return Promise.any(pings).then(
      () => true,
      () => false,
    );
  }

  private async relink(): Promise<void> {
    const { readerAddresses, readerToken } = this.environment;
    const onAnswer = (): void => void (this.lastAnswerAt = performance.now());
    const current = new Set<string>();
    for (const { host, port } of readerAddresses) {
      for (const address of await this.addressesOf(host)) {
        const key = `${address} ${port}`;
        current.add(key);
        if (!this.links.has(key)) this.links.set(key, new ReaderLink(address, port, readerToken, onAnswer));
      }
    }
    for (const [key, link] of this.links) {
      if (current.has(key)) continue;
      this.links.delete(key);
      link.retire();
    }
  }

  /** While a name does not resolve, its last addresses stay in use. */
  private async addressesOf(host: string): Promise<readonly string[]> {
    const found = await lookup(host, { all: true }).catch(() => undefined);
    const addresses = found?.map(({ address }) => address) ?? this.addressesByHost.get(host) ?? [];
    this.addressesByHost.set(host, addresses);
    return addresses;
  }
}
