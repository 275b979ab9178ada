import { OData } from '@odata/client';
import { o } from 'odata';
import buildQuery from 'odata-query';
import { runGeneratedClient } from './generated-client.js';
import { useStore, V4 } from './store.js';

const store = useStore(`commands: {
  Double: { input: z.object({ n: z.int() }), handle: ({ n }) => n * 2 },
}`);
const root = () => store.http.url + V4;
const products = () => store.rows('select "Name", "Price" from "Products" order by "Id"');

it('serves the queries that odata-query builds, for reads and writes', async () => {
  const query = buildQuery({
    filter: { Lines: { any: { Quantity: { gt: 1 } } }, CustomerId: { in: ['ann', "O'Neil"] } },
    expand: { Lines: { select: ['Quantity'], orderBy: 'Quantity desc', top: 1 } },
    count: true,
  });
  expect((await store.http.get(`${V4}Orders${query}`)).body).toMatchObject({
    '@odata.count': 1,
    value: [{ Id: 1, Lines: [{ Quantity: 2 }] }],
  });

  const line = buildQuery({ key: { OrderId: 1, ProductId: 2 }, expand: 'Product' });
  expect((await store.http.patch(`${V4}Lines${line}`, { Quantity: 8 })).body).toMatchObject({
    Quantity: 8,
    Product: { Name: 'jam' },
  });
  await store.http.delete(
    `${V4}Lines/$each${buildQuery({ filter: { Product: { Price: { lt: { type: 'decimal', value: '2.5' } } } } })}`,
  );
  expect(await store.lines()).toEqual(['1 2 8']);
});

describe('o.js', () => {
  it('reads and writes', async () => {
    expect(await o(root()).post('Products', { Name: 'oat', Price: 1 }).query()).toMatchObject({ Id: 4 });
    await o(root()).patch('Products(4)', { Price: 1.5 }).query();
    await o(root()).put('Products(2)', { Name: "j'am" }).query();
    await o(root()).delete('Products(3)').query();
    expect(await products()).toEqual(['tea 2.00', "j'am null", 'oat 1.50']);
    expect(
      await o(root()).get('Products').query({ $filter: "Name eq 'j''am'", $select: 'Id' }),
    ).toMatchObject([{ Id: 2 }]);
  });

  it.each([false, true])('sends a batch, with useChangset %s', async (useChangset) => {
    const handler = o(root());
    handler.config.batch.useChangset = useChangset;
    const answers = await handler
      .post('Products', { Name: 'oat' })
      .patch('Products(1)', { Price: 7 })
      .batch();
    expect(answers).toMatchObject([{ status: 201, body: { Id: 4 } }, { status: 204 }]);
    expect(await o(root()).get('Products(1)').get('Products(4)').batch()).toMatchObject([
      { body: { Price: 7 } },
      { body: { Name: 'oat' } },
    ]);
  });
});

describe('@odata/client', () => {
  const connect = () => OData.New4({ serviceEndpoint: root() });

  it('reads, writes and calls an action', async () => {
    const client = connect();
    const set = client.getEntitySet('Products');
    const { Id } = await set.create({ Name: 'oat', Price: 1 });
    await set.update(Id, { Price: 9 });
    await set.delete(3);
    expect(await set.retrieve(Id)).toMatchObject({ Name: 'oat', Price: 9 });
    expect(await set.query(client.newFilter().property('Price').gt(2))).toMatchObject([
      { Name: 'jam' },
      { Name: 'oat' },
    ]);
    expect(await set.count()).toBe(3);
    expect(await client.actionImport('Double', { n: 4 })).toMatchObject({ value: 8 });
  });

  it.each(['execBatchRequests', 'execBatchRequestsJson'])('sends a batch by %s', async (send) => {
    const client = connect();
    const answers = await client[send]([
      client.newBatchRequest({ collection: 'Products', method: 'POST', entity: { Name: 'oat' } }),
      client.newBatchRequest({ collection: 'Products', method: 'PATCH', id: 4, entity: { Price: 7 } }),
      client.newBatchRequest({ collection: 'Products', id: 4 }),
    ]);
    expect(answers.map(({ status }) => status)).toEqual([201, 204, 200]);
    expect(await answers[2].json()).toMatchObject({ Name: 'oat', Price: 7 });
  });
});

const GENERATED_CLIENT_AT_WORK = `
  const { FetchClient } = require('@odata2ts/http-client-fetch');
  const { LanewayService } = require('./generated/LanewayService');

  async function main() {
    const shop = new LanewayService(new FetchClient(), process.argv[2]);
    const { data: created } = await shop.Products().create({ Name: 'oat', Price: 1 });
    await shop.Products(created.Id).patch({ Price: 9 });
    await shop.Products(2).update({ Name: 'fig' });
    await shop.Products(3).delete();
    await shop.Orders(1).Lines().create({ ProductId: created.Id });
    const { data: lines } = await shop.Lines().query((builder, line) =>
      builder.filter(line.Product.props.Price.gt(5)).expanding('Product', (product) => product.select('Name')).count());
    const { data: line } = await shop.Lines({ OrderId: 2, ProductId: 1 }).query();
    const { data: doubled } = await shop.Double({ n: 4 });
    console.log(JSON.stringify({ lines, line, doubled }));
  }
  main();`;

it('serves a client that odata2ts generates from $metadata', async () => {
  const metadata = (await store.http.get(`${V4}$metadata`)).text;
  expect(await runGeneratedClient(metadata, GENERATED_CLIENT_AT_WORK, root())).toMatchObject({
    lines: { '@odata.count': 1, value: [{ OrderId: 1, Product: { Name: 'oat' } }] },
    line: { Quantity: 5 },
    doubled: { value: 8 },
  });
  expect(await products()).toEqual(['tea 2.00', 'fig null', 'oat 9.00']);
});
