import type { Limits } from '#config';
import { LanewayError } from '#errors';
import type { Model, ValueType } from '#model';
import { errorAt, type Place } from '#odata';
import type { Rights } from '../access/rights.js';
import { Parameters } from '../sql/parameters.js';
import { typeName } from '../types/primitives.js';

const SQL_PER_NODE = 500;
/** A piece is counted again in each piece that holds it, so all of them together may be this many times longer. */
const RECOUNTS = 32;
/** What a subquery of its own counts as, in nodes. */
export const SUBQUERY_NODES = 10;

/** What is shared while one statement is put together. */
export class Binding {
  readonly parameters = new Parameters();
  /**
   * How many operations so far can fail on some row, as a division does. A condition that adds to the count
   * must never be tried on a row that the caller may not read: the error would tell them about it.
   * Even `1 div 0` counts, because a prepared statement computes it for a row or not at all.
   */
  hazards = 0;
  private names = 0;
  private nodes = 0;
  private characters = 0;

  constructor(
    readonly model: Model,
    readonly limits: Limits,
    readonly rights: Rights,
  ) {}

  tableAlias(): string {
    return `_${++this.names}`;
  }

  columnAlias(): string {
    return `"#${++this.names}"`;
  }

  /** Aliases, `*` and `$levels` make a query larger than its text, so nodes are counted again as they are bound. */
  countNodes(count = 1): void {
    this.nodes += count;
    if (this.nodes > this.limits.expressionNodes) throw this.tooLarge();
  }

  /** Refuses SQL that grew out of proportion, as when each computed value uses the one before it twice. */
  bounded(sql: string): string {
    const longest = this.limits.expressionNodes * SQL_PER_NODE;
    this.characters += sql.length;
    if (sql.length > longest || this.characters > longest * RECOUNTS) throw this.tooLarge();
    return sql;
  }

  nameOf(type: ValueType): string {
    return typeName(type, this.model.namespace);
  }

  private tooLarge(): LanewayError {
    const message = `Written out, the query has more than ${this.limits.expressionNodes} nodes (limits.expressionNodes).`;
    return new LanewayError('LimitExceeded', message);
  }
}

export function mismatch(at: Place, reason: string): LanewayError {
  return errorAt(at, 'TypeMismatch', reason);
}

/** The answer to what is valid OData, but not built. */
export function unsupported(at: Place, feature: string): LanewayError {
  return errorAt(at, 'NotImplemented', `Laneway does not support ${feature}.`);
}
