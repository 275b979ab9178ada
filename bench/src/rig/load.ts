import { Client, type Dispatcher } from 'undici';

export type Request = Pick<Dispatcher.DispatchOptions, 'method' | 'path' | 'headers' | 'body'>;

export interface Load {
  readonly origin: string;
  /** What each connection sends, one request at a time. */
  readonly connections: readonly Iterable<Request>[];
  readonly status: number;
}

/** Gives each request's time in milliseconds. Any other status than the expected one ends the benchmark. */
export async function sendLoad({ origin, connections, status }: Load): Promise<number[]> {
  const times: number[] = [];
  const send = async (requests: Iterable<Request>): Promise<void> => {
    const client = new Client(origin);
    for (const request of requests) {
      const start = performance.now();
      const answered = await statusOf(client, request);
      if (answered !== status) throw new Error(`${request.method} ${request.path} was answered ${answered}.`);
      times.push(performance.now() - start);
    }
    await client.close();
  };
  await Promise.all(connections.map(send));
  return times;
}

/** The body is read and dropped, to take as little as can be from the processes that are measured. */
function statusOf(client: Client, request: Request): Promise<number> {
  return new Promise((resolve, reject) => {
    let status = 0;
    client.dispatch(request, {
      onConnect: () => undefined,
      onHeaders: (code) => Boolean((status = code)),
      onData: () => true,
      onComplete: () => resolve(status),
      onError: reject,
    });
  });
}

export async function getJson<Body>(url: string): Promise<Body> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} was answered ${response.status}: ${await response.text()}`);
  return (await response.json()) as Body;
}
