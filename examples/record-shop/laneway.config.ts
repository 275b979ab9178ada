import { defineConfig } from 'laneway';
import { placeOrder } from './commands/place-order.js';
import { shipOrder } from './commands/ship-order.js';
import { Album, Artist, Genre, Song } from './entities/music.js';
import { Order, OrderLine } from './entities/orders.js';
import { CreateShop1700000000000 } from './migrations/create-shop.js';
import { AddSampleData1700000000001 } from './migrations/sample-data.js';
import { PaymentProvider } from './payment-provider.js';

export default defineConfig({
  auth: 'none',
  pages: 'pages',
  entities: [Artist, Album, Song, Genre, Order, OrderLine, PaymentProvider],
  migrations: [CreateShop1700000000000, AddSampleData1700000000001],

  // Twelve attempts in three rounds, as by default, but a second apart rather than ten.
  retry: { retryCycleDelay: '1s' },
  commands: { PlaceOrder: placeOrder, ShipOrder: shipOrder },

  sets: {
    Albums: { hide: ['Cost'] },
    // Only the commands move an order along.
    Orders: { readOnly: ['Status', 'Total', 'PaymentId', 'PlacedAt', 'ShippedAt'] },
  },
});
