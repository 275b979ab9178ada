import { defineCommand } from 'laneway';
import { Order } from '../entities/orders.js';
import { expectStatus, orderInput, orderLane } from './order-command.js';

/** Shares the order's lane with `PlaceOrder`, so it can be sent at once and still waits for the payment. */
export const shipOrder = defineCommand({
  input: orderInput,
  lane: orderLane,
  async handle({ orderId }, context) {
    await expectStatus(orderId, 'placed', context);
    const shippedAt = new Date();
    await context.db.update(Order, orderId, { status: 'shipped', shippedAt });
    return { orderId, shippedAt };
  },
});
