import { deepStrictEqual, ok } from 'node:assert';
import { compare, type Entry, type Run } from '../rig/compare.js';
import { Laneway } from '../rig/laneway.js';
import { getJson, type Request, sendLoad } from '../rig/load.js';
import { freePort, type Rig, type Storage } from '../rig/rig.js';
import { warmUp } from '../rig/warm-up.js';
import { loadNorthwind } from './northwind.js';
import { QUERIES, type Query } from './queries.js';

const CONNECTIONS = 64;
const CHECKED_REQUESTS = [0, 57, 799];

interface Server {
  readonly name: string;
  readonly origin: string;
  pathOf(query: Query, number: number): string;
}

interface Order {
  readonly OrderID: number;
  readonly ShipName: string;
  readonly Freight: number | string;
  readonly OrderDate: string;
  readonly Order_Details?: { readonly ProductID: number; readonly Quantity: number }[];
}

const odata: Server['pathOf'] = (query, number) => `/odata/v4/${query.odata(number)}`;
const plain: Server['pathOf'] = (query, number) => `/${query.plain(number)}`;

export async function reads(rig: Rig): Promise<void> {
  const storage = await loadNorthwind(rig);
  const laneway = await Laneway.start(rig, storage);
  const servers = rig.chosen<Server>([
    { name: 'Laneway', origin: laneway.origin, pathOf: odata },
    { name: 'Fastify and pg, by hand', origin: await startPeer(rig, storage, 'hand-written'), pathOf: plain },
    { name: 'SAP CAP', origin: await startPeer(rig, storage, 'cap'), pathOf: odata },
  ]);
  for (const query of QUERIES) {
    await checkAnswers(servers, query);
    const entries: Entry[] = [];
    for (const server of servers)
      entries.push(await warmUp(rig, server.name, (count) => ask(server, query, count)));
    await compare(rig, `${query.title}: 64 connections`, 'a second', entries);
  }
  console.log(`  ${laneway.memory()}`);
}

async function startPeer(rig: Rig, { variables }: Storage, module: string): Promise<string> {
  const port = await freePort();
  await rig.node(`peers/${module}.js`, [], { ...variables, PORT: port }).says(/Started/);
  return `http://127.0.0.1:${port}`;
}

async function ask(server: Server, query: Query, count: number): Promise<Run> {
  function* requestsFrom(first: number): Iterable<Request> {
    for (let number = first; number < count; number += CONNECTIONS) {
      yield { method: 'GET', path: server.pathOf(query, number) };
    }
  }
  const start = performance.now();
  const connections = Array.from({ length: CONNECTIONS }, (_, first) => requestsFrom(first));
  const times = await sendLoad({ origin: server.origin, connections, status: 200 });
  return { figure: (1000 * count) / (performance.now() - start), times };
}

/** All must give the same orders, with the same properties and lines. */
async function checkAnswers(servers: readonly Server[], query: Query): Promise<void> {
  for (const number of CHECKED_REQUESTS) {
    const [first, ...others] = await Promise.all(
      servers.map(async (server) => {
        const body = await getJson<Order & { value?: Order[] }>(server.origin + server.pathOf(query, number));
        return (body.value ?? [body]).map(summaryOf);
      }),
    );
    ok(first?.length, `${query.title}: no rows`);
    for (const other of others) deepStrictEqual(other, first);
  }
}

function summaryOf(order: Order): unknown[] {
  const names = Object.keys(order).filter((name) => !name.includes('@'));
  const lines = order.Order_Details?.map(({ ProductID, Quantity }) => `${ProductID} × ${Quantity}`);
  return [
    names.sort(),
    order.OrderID,
    order.ShipName,
    Number(order.Freight),
    Date.parse(order.OrderDate),
    lines?.sort(),
  ];
}
