import type { HandlerContext } from 'laneway';
import { z } from 'zod';
import { Order } from '../entities/orders.js';

export const orderInput = z.object({ orderId: z.int32().positive() });

/** The lane of the built-in writes to this order too, so that all that happens to it happens in order. */
export function orderLane({ orderId }: z.output<typeof orderInput>): string {
  return `Orders/${orderId}`;
}

/** Refuses the command unless the order exists and has this status. */
export async function expectStatus(
  orderId: number,
  status: Order['status'],
  { db, reject }: HandlerContext,
): Promise<void> {
  const order = await db.findOne(Order, { where: { id: orderId }, lock: { mode: 'for_no_key_update' } });
  if (!order) return reject('UnknownOrder', `There is no order ${orderId}.`);
  if (order.status !== status)
    reject('WrongStatus', `Order ${orderId} has the status '${order.status}', not '${status}'.`);
}
