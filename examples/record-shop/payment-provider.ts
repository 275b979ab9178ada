import { createHash } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { Column, Entity, type EntityManager, PrimaryColumn } from 'typeorm';

const ROUND_TRIP = 20;

/**
 * The switch of the simulated provider. It is a row, so that every worker sees it and Laneway itself can flip it:
 * `PATCH /api/PaymentProviders/1` with `{ "Online": false }`.
 */
@Entity('PaymentProviders')
export class PaymentProvider {
  @PrimaryColumn('integer', { name: 'Id' })
  id!: number;

  @Column('boolean', { name: 'Online', default: true })
  online!: boolean;
}

export interface Charge {
  readonly amount: string;
  /** A charge that is sent again with the same key is the same payment. */
  readonly idempotencyKey: string;
  readonly signal: AbortSignal;
}

/** Stands in for a call to another system, and gives the payment's id. */
export async function charge(db: EntityManager, { amount, idempotencyKey, signal }: Charge): Promise<string> {
  await setTimeout(ROUND_TRIP, undefined, { signal });
  if (!(await db.existsBy(PaymentProvider, { online: true }))) {
    throw new Error(`The payment provider is offline, so ${amount} could not be charged.`);
  }
  return `pay_${createHash('sha256').update(idempotencyKey).digest('hex').slice(0, 12)}`;
}
