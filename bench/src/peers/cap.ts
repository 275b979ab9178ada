import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import pg from 'pg';
import { DATABASE_URL } from './peer.js';

/** As much of CAP as is used here. Its types are in another package. */
interface Cap {
  root: string;
  model: unknown;
  readonly env: { requires: Record<string, unknown> };
  readonly compile: { (model: string): unknown; readonly for: { nodejs(model: unknown): unknown } };
  readonly connect: { to(name: string): Promise<unknown> };
  serve(name: string): { from(model: unknown): { in(app: unknown): Promise<unknown> } };
}

const MODEL = `
  @path: '/odata/v4' service Northwind {
    entity Orders {
      key OrderID: Integer; CustomerID: String; EmployeeID: Integer;
      OrderDate: Timestamp; RequiredDate: Timestamp; ShippedDate: Timestamp; ShipVia: Integer; Freight: Decimal(19, 4);
      ShipName: String; ShipAddress: String; ShipCity: String; ShipRegion: String; ShipPostalCode: String; ShipCountry: String;
      Order_Details: Association to many Order_Details on Order_Details.OrderID = OrderID;
    }
    entity Order_Details {
      key OrderID: Integer; key ProductID: Integer; UnitPrice: Decimal(19, 4); Quantity: Int16; Discount: Double;
    }
  }`;

// CAP does not quote names, so it reads the same tables through views, as it does those that it deploys itself.
const VIEWS = `
  create schema cap;
  create view cap.northwind_orders (
    orderid, customerid, employeeid, orderdate, requireddate, shippeddate, shipvia, freight,
    shipname, shipaddress, shipcity, shipregion, shippostalcode, shipcountry
  ) as select * from "Orders";
  create view cap.northwind_order_details (orderid, productid, unitprice, quantity, discount)
  as select * from "Order_Details"`;

const client = new pg.Client(DATABASE_URL);
await client.connect();
await client.query(VIEWS).finally(() => client.end());

const require = createRequire(import.meta.url);
const cds = require('@sap/cds') as Cap;
const app = (require('express') as () => { listen(port: number, host: string, ready: () => void): void })();
const { host, port, user, password, database } = client;

cds.root = resolve(import.meta.dirname, '../..');
cds.env.requires.auth = { kind: 'dummy' };
cds.env.requires.db = {
  kind: 'postgres',
  impl: '@cap-js/postgres',
  credentials: { host, port, user, password, database, schema: 'cap' },
  pool: { min: 10, max: 10, acquireTimeoutMillis: 60_000 },
};
cds.model = cds.compile.for.nodejs(cds.compile(MODEL));
await cds.connect.to('db');
await cds.serve('all').from(cds.model).in(app);
app.listen(Number(process.env.PORT), '127.0.0.1', () => console.log('Started'));
