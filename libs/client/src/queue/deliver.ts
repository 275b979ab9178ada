import { type Answer, type Connection, ODATA_ROOT } from '../http/connection.js';
import { parseJson } from '../http/json.js';
import { type ErrorRecord, failure, LanewayError } from '../laneway-error.js';
import { keyPredicate } from '../queries/literal.js';
import type { Untyped } from '../schema.js';
import type { Batch, EntityWrite } from './batch.js';
import { PLACEHOLDER } from './reference.js';
import { type Persistence, persist, Unfinished } from './retry.js';

const ENDED = ['applied', 'rejected', 'dropped', 'cancelled'];

/** A command that has been applied. It also has the other fields of `GET /commands/{id}`. */
export interface Outcome<Result = Untyped> {
  readonly id: string;
  readonly type: string;
  readonly state: 'applied';
  readonly result: Result;
}

interface Standing {
  readonly id?: string;
  readonly state: string;
  readonly result?: unknown;
  readonly resultOmitted?: boolean;
  readonly error?: ErrorRecord | null;
}

/**
 * Sends a batch until each entry has an outcome. Those that are applied are put in `applied` as they become known.
 * Gives the error of the first that is not, or throws it if the request is refused whole.
 */
export function deliver(
  connection: Connection,
  { key, lane, kind, entries }: Batch,
  applied: Map<string, Outcome>,
  persistence: Persistence,
): Promise<LanewayError | undefined> {
  const bodies = entries.map(({ json }) => {
    if (json.match(PLACEHOLDER)) throw failure('ReferenceFailed', 'No earlier result has what it refers to.');
    return parseJson(json);
  });

  async function attempt(signal: AbortSignal, wait: number): Promise<LanewayError | Unfinished | undefined> {
    const headers = {
      'idempotency-key': key,
      // Without respond-async, an entity route would cancel a write that is not applied in time.
      prefer: `respond-async,wait=${wait},return=representation`,
      ...(lane && { lane, 'lane-on-rejection': 'halt' }),
    };
    const request: Request = (method, path, body, more) =>
      connection.request(method, path, { body, headers: { ...headers, ...more }, signal });
    const commands = await (kind === 'write' ? sendWrite : sendCommands)(request, bodies);

    for (const [index, { id }] of entries.entries()) {
      const command = commands?.[index];
      // The sign-in page of a hotel's network answers every request with a 200.
      if (!command?.state) throw failure('NetworkError', 'The answer is not from the gateway.');
      if (command.state !== 'applied') continue;
      const whole = command.resultOmitted ? (await request('GET', `/commands/${command.id}`)).body : command;
      applied.set(id, whole as Outcome);
    }
    const waiting = commands?.find(({ state }) => !ENDED.includes(state));
    const { state, error } = waiting ?? commands?.find(({ state }) => state !== 'applied') ?? {};
    const cause = error ? new LanewayError(error) : undefined;
    return waiting
      ? new Unfinished(cause)
      : state
        ? (cause ?? failure('Cancelled', `It was ${state}.`))
        : undefined;
  }

  return persist(connection, attempt, persistence);
}

type Request = (method: string, path: string, body?: unknown, headers?: object) => Promise<Answer>;

async function sendCommands(request: Request, bodies: unknown[]): Promise<Standing[] | undefined> {
  const isArray = bodies.length > 1;
  const { body } = await request('POST', '/commands', isArray ? bodies : bodies[0]);
  return isArray ? (body as { value?: Standing[] } | undefined)?.value : [body as Standing];
}

async function sendWrite(request: Request, [write]: unknown[]): Promise<Standing[]> {
  const { set, key, etag, body: changes } = write as EntityWrite;
  const { status, body } = await (key
    ? request('PATCH', ODATA_ROOT + set + keyPredicate(key), changes, { 'if-match': etag ?? '*' })
    : request('POST', ODATA_ROOT + set, changes));
  return [
    status === 202 || typeof body === 'string' ? (body as Standing) : { state: 'applied', result: body },
  ];
}
