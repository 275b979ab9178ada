import { type ErrorRecord, failure, invalid, LanewayError } from '../laneway-error.js';
import { page } from '../page-events.js';
import { parseJson, stringifyJson } from './json.js';

export const ODATA_ROOT = '/odata/v4/';

type Token = string | null | undefined;

export interface ClientOptions {
  /** The gateway's address. In a browser, the page's own origin by default. */
  readonly url?: string | URL;
  /** An API key or a JWT. A function is asked before each request, so it can renew one that expires. */
  readonly token?: Token | (() => Token | Promise<Token>);
  /** Takes the place of the global `fetch`. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** How commands and saves are repeated, in milliseconds. */
  readonly retry?: {
    /** The pause before the first repeat, which doubles with each further one. Default 100. */
    readonly firstDelay?: number;
    /** Default 10,000. */
    readonly longestDelay?: number;
    /** How long a request may go unanswered. It grows each time that it runs out. Default 10,000. */
    readonly timeout?: number;
  };
}

export interface RequestOptions {
  /** Sent as JSON. */
  readonly body?: unknown;
  readonly headers?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal;
}

export interface Answer<Body = unknown> {
  readonly status: number;
  readonly headers: Headers;
  /** The parsed JSON. Text where the answer is of another type, and undefined where it is empty. */
  readonly body: Body;
}

/** Makes single requests of one gateway. Whatever is not a 2xx is thrown as a `LanewayError`. */
export class Connection {
  readonly url: string;

  constructor(readonly options: ClientOptions) {
    this.url = String(options.url ?? '').replace(/\/+$/, '');
    if (!page.location && !/^https?:/i.test(this.url)) throw invalid('createClient needs a url.');
  }

  async request<Body>(method: string, path: string, options: RequestOptions = {}): Promise<Answer<Body>> {
    const { signal } = options;
    const body = options.body === undefined ? undefined : stringifyJson(options.body);
    const headers = new Headers({ accept: 'application/json' });
    if (body !== undefined) headers.set('content-type', 'application/json');
    await authorize(headers, this.options);
    for (const [name, value] of Object.entries(options.headers ?? {})) headers.set(name, value);

    let answer: Answer;
    try {
      // So that a write outlives the page that made it. A browser allows 64 KiB of those at a time.
      const keepalive = body !== undefined && body.length < 16_000;
      const send = this.options.fetch ?? fetch;
      const url = this.url + path.replace(/^\/?/, '/');
      answer = await read(await send(url, { method, headers, body, signal, keepalive }));
    } catch (cause) {
      signal?.throwIfAborted();
      throw failure('NetworkError', `No answer came from ${this.url}/.`, cause);
    }
    if (answer.status >= 300) throw errorOf(answer);
    return answer as Answer<Body>;
  }
}

async function authorize(headers: Headers, { token }: ClientOptions): Promise<void> {
  try {
    const credential = typeof token === 'function' ? await token() : token;
    if (credential) headers.set('authorization', `Bearer ${credential}`);
  } catch (cause) {
    throw new LanewayError({ code: 'Unauthenticated', message: String(cause), status: 401 }, cause);
  }
}

async function read(response: Response): Promise<Answer> {
  const { status, headers } = response;
  const text = await response.text();
  const isJson = /[/+]json\b/.test(headers.get('content-type') ?? '');
  return { status, headers, body: text === '' ? undefined : isJson ? parseJson(text) : text };
}

/** A proxy's own answer has no code, and gets `HttpError`. */
function errorOf({ status, headers, body }: Answer): LanewayError {
  const { error } = Object(body) as { error?: ErrorRecord };
  const record = error?.code ? error : { code: 'HttpError', message: `HTTP ${status}.` };
  return new LanewayError({
    ...record,
    status,
    retryAfter: Number(headers.get('retry-after')) * 1000 || undefined,
  });
}
