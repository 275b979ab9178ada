import { join } from 'node:path';
import { REPOSITORY } from '../harness/folders.js';
import { startStack, waitFor } from '../harness/index.js';

let http;

beforeAll(async () => {
  const LANEWAY_CONFIG = join(REPOSITORY, 'examples/record-shop/laneway.config.ts');
  ({ http } = await startStack({ env: { LANEWAY_CONFIG } }));
});

const read = async (path) => (await http.get(path)).body;
const stock = async () => (await read('/api/Albums')).map((album) => album.Stock);
const send = async (type, orderId) =>
  (await http.post('/commands', { type, payload: { orderId } }, { prefer: 'wait=20' })).body;

it('poisons an order while the provider is off, holds its shipping, and finishes both on a replay', async () => {
  const before = await stock();
  await http.patch('/api/PaymentProviders/1', { Online: false });
  const commands = ['PlaceOrder', 'ShipOrder'].map((type) => ({ type, payload: { orderId: 1 } }));
  const [place, ship] = (await http.post('/commands', commands)).body.value;

  await waitFor(async () => (await read(`/commands/${place.id}`)).state === 'poisoned');
  expect(await read(`/commands/${place.id}`)).toMatchObject({
    attempts: 12,
    error: { message: expect.stringContaining('offline') },
  });
  expect(await read(`/commands/${ship.id}`)).toMatchObject({ state: 'held', lane: 'Orders/1' });
  expect(await stock()).toEqual(before);

  await http.patch('/api/PaymentProviders/1', { Online: true });
  await http.post(`/admin/poison/${place.id}/replay`);
  await waitFor(async () => (await read(`/commands/${ship.id}`)).state === 'applied');
  expect(await read('/api/Orders/1')).toMatchObject({ Status: 'shipped', Total: 72.99 });
  expect((await stock()).map((left, index) => before[index] - left)).toEqual([2, 0, 0, 0, 1, 0, 0]);
});

it('refuses an order for more than is in stock, and takes none of it', async () => {
  const before = await stock();
  expect(await send('PlaceOrder', 3)).toMatchObject({
    state: 'rejected',
    attempts: 1,
    error: { code: 'OutOfStock' },
  });
  expect(await stock()).toEqual(before);
});

it('refuses to ship a draft, and to place an order that is not there', async () => {
  expect((await send('ShipOrder', 2)).error.code).toBe('WrongStatus');
  expect((await send('PlaceOrder', 99)).error.code).toBe('UnknownOrder');
});

it('takes a new order with its lines and a new album in one request, and places it', async () => {
  const { body } = await http.post('/odata/v4/Orders', {
    Customer: 'Ada',
    OrderLines: [
      { Quantity: 2, 'Album@odata.bind': 'Albums(1)' },
      { Album: { Title: 'Demos', Stock: 1, Artist: { '@id': 'Artists(5)' } } },
    ],
  });
  expect((await http.post('/odata/v4/PlaceOrder', { orderId: body.Id })).body.value).toMatchObject({
    total: '43.00',
  });
});
