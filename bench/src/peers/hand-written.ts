import Fastify, { type FastifyReply } from 'fastify';
import pg from 'pg';
import { DATABASE_URL } from './peer.js';

const pool = new pg.Pool({ connectionString: DATABASE_URL, max: 10, idleTimeoutMillis: 0 });

// Each is prepared, and Postgres builds the JSON, which is faster than parsing the rows and writing them anew.
const STATEMENTS = {
  byKey: `select to_json(o)::text as body from "Orders" o where "OrderID" = $1`,
  page: `
    select '{"value":' || coalesce(json_agg(o), '[]') || '}' as body
    from (select * from "Orders" where "Freight" > $1 order by "OrderDate" desc, "OrderID" limit 50) o`,
  withLines: `
    select '{"value":' || coalesce(json_agg(o), '[]') || '}' as body from (
      select *, (select coalesce(json_agg(d), '[]') from "Order_Details" d where d."OrderID" = o."OrderID") as "Order_Details"
      from "Orders" o where "OrderID" >= $1 order by "OrderID" limit 20
    ) o`,
};

async function answer(
  reply: FastifyReply,
  name: keyof typeof STATEMENTS,
  value: string,
): Promise<FastifyReply> {
  const { rows } = await pool.query<{ body: string }>({ name, text: STATEMENTS[name], values: [value] });
  return rows[0] ? reply.type('application/json').send(rows[0].body) : reply.code(404).send();
}

await Fastify()
  .get<{ Params: { id: string } }>('/orders/:id', ({ params }, reply) => answer(reply, 'byKey', params.id))
  .get<{ Querystring: { freightAbove: string } }>('/orders', ({ query }, reply) =>
    answer(reply, 'page', query.freightAbove),
  )
  .get<{ Querystring: { from: string } }>('/orders-with-lines', ({ query }, reply) =>
    answer(reply, 'withLines', query.from),
  )
  .listen({ host: '127.0.0.1', port: Number(process.env.PORT) });
console.log('Started');
