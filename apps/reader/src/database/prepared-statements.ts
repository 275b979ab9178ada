import { LRUCache } from 'lru-cache';
import type { Query } from '#query';

const MOST_STATEMENTS = 100;
/** A plan takes far more of the server's memory than its text does. */
const MOST_CHARACTERS = 512 * 1024;

/** The statements that one connection has prepared. The least recently used make room for new ones. */
export class PreparedStatements {
  private readonly evicted: string[] = [];
  /** A statement that has never run to its end may or may not be there. */
  private readonly statements = new LRUCache<string, { isConfirmed: boolean }>({
    max: MOST_STATEMENTS,
    maxSize: MOST_CHARACTERS,
    dispose: (_statement, name) => this.evicted.push(name),
  });

  /** Notes that the statement is about to be used, and gives whether the connection has it for certain. */
  use({ name, text }: Query): boolean {
    const known = this.statements.get(name);
    if (!known)
      this.statements.set(name, { isConfirmed: false }, { size: Math.min(text.length, MOST_CHARACTERS / 2) });
    return known?.isConfirmed ?? false;
  }

  confirm({ name }: Query): void {
    const statement = this.statements.peek(name);
    if (statement) statement.isConfirmed = true;
  }

  /** The names of the statements that must now be closed. */
  takeEvicted(): string[] {
    return this.evicted.splice(0);
  }
}
