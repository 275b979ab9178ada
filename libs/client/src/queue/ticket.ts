import type { LanewayError } from '../laneway-error.js';
import { randomId } from '../random-id.js';
import type { Outcome } from './deliver.js';
import type { Source } from './reference.js';

/** The promise that an entry's sender holds. */
export interface Ticket extends Source {
  outcome: Promise<Outcome>;
  resolve(outcome: Outcome): void;
  reject(error: LanewayError): void;
  /** Set where this entry itself was refused, rather than one before it. */
  wasRefused?: boolean;
}

export function newTicket(): Ticket {
  const ticket = { id: randomId() } as Ticket;
  ticket.outcome = new Promise((resolve, reject) => Object.assign(ticket, { resolve, reject }));
  // A sender need not wait, since the queue's callback hears of a refusal.
  ticket.outcome.catch(() => undefined);
  return ticket;
}
