import { defineCommand, type HandlerContext } from 'laneway';
import { MoreThanOrEqual } from 'typeorm';
import { Album } from '../entities/music.js';
import { Order, OrderLine } from '../entities/orders.js';
import { charge } from '../payment-provider.js';
import { expectStatus, orderInput, orderLane } from './order-command.js';

/** Takes a draft order's albums from the stock and charges for them. If either fails, neither happens. */
export const placeOrder = defineCommand({
  input: orderInput,
  lane: orderLane,
  async handle({ orderId }, context) {
    const { db, reject, id, signal } = context;
    await expectStatus(orderId, 'draft', context);

    // Every order locks its albums in the same order, so two of them cannot deadlock.
    const lines = await db.find(OrderLine, {
      where: { orderId },
      relations: { album: true },
      order: { albumId: 'ASC' },
    });
    if (lines.length === 0) reject('EmptyOrder', `Order ${orderId} has no lines.`);
    for (const line of lines) await takeStock(line, context);

    const total = totalOf(lines);
    const paymentId = await charge(db, { amount: total, idempotencyKey: id, signal });
    await db.update(Order, orderId, { status: 'placed', total, paymentId, placedAt: new Date() });
    return { orderId, total, paymentId };
  },
});

async function takeStock({ album, quantity }: OrderLine, { db, reject }: HandlerContext): Promise<void> {
  const inStock = { id: album.id, stock: MoreThanOrEqual(quantity) };
  const { affected } = await db.decrement(Album, inStock, 'stock', quantity);
  if (affected === 0) reject('OutOfStock', `There are fewer than ${quantity} of '${album.title}' in stock.`);
}

function totalOf(lines: readonly OrderLine[]): string {
  const cents = lines.map(({ album, quantity }) => Math.round(Number(album.price) * 100) * quantity);
  return (cents.reduce((sum, amount) => sum + amount) / 100).toFixed(2);
}
