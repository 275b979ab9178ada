import { type Command, Option } from 'commander';
import { type ErrorDetail, type ErrorRecord, StartupError } from '#errors';
import { isJsonObject, type Json, type JsonObject, parseJson, stringifyJson } from '#json';

export interface GatewayOptions {
  readonly url: string;
  readonly apiKey?: string;
}

export function withGatewayOptions(command: Command): Command {
  const url = new Option('--url <url>', "the gateway's address").env('LANEWAY_URL');
  return command
    .addOption(url.default(`http://127.0.0.1:${process.env.PORT || 3000}`))
    .addOption(new Option('--api-key <key>', 'an API key or token').env('LANEWAY_API_KEY'));
}

export class GatewayFailure extends StartupError {
  /** With no `status`, no answer came. */
  constructor(
    message: string,
    readonly status?: number,
    readonly details: readonly ErrorDetail[] = [],
  ) {
    super(message);
  }

  /** Whether the same request may succeed in a moment. */
  get isPassing(): boolean {
    return this.status === undefined || [429, 502, 503, 504].includes(this.status);
  }
}

/** Talks to a gateway's public routes. Whatever goes wrong is one line for the operator. */
export class GatewayClient {
  constructor(private readonly options: GatewayOptions) {}

  async get(path: string): Promise<JsonObject> {
    return (await this.exchange('GET', path)).body;
  }

  async post(path: string, body?: JsonObject): Promise<JsonObject> {
    return (await this.exchange('POST', path, body)).body;
  }

  /** Every row of an operator's list, through its next links. */
  async list(path: string, options: Record<string, string> = {}): Promise<JsonObject[]> {
    const query = Object.entries(options).map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
    const rows: JsonObject[] = [];
    for (let next: string | undefined = `?${query.join('&')}`; next !== undefined;) {
      const page: JsonObject = await this.get(path + next);
      rows.push(...(page.value as JsonObject[]));
      const link = page['@odata.nextLink'];
      // Only its query is taken: behind a proxy, the link's host may not be the one that we were given.
      next = typeof link === 'string' ? link.slice(link.indexOf('?')) : undefined;
    }
    return rows;
  }

  async exchange(
    method: string,
    path: string,
    body?: Json,
    extraHeaders: Record<string, string> = {},
  ): Promise<{ body: JsonObject; headers: Headers }> {
    const { url, apiKey } = this.options;
    const headers = {
      ...extraHeaders,
      ...(body !== undefined && { 'content-type': 'application/json' }),
      ...(apiKey && { authorization: `Bearer ${apiKey}` }),
    };
    const noAnswer = (): never => {
      throw new GatewayFailure(`No gateway answers at ${url}. Start one, or give its address with --url.`);
    };
    const request = { method, headers, body: body === undefined ? undefined : stringifyJson(body) };
    const response = await fetch(url.replace(/\/+$/, '') + path, request).catch(noAnswer);
    const answer = jsonOrNothing(await response.text().catch(noAnswer));
    const { status } = response;
    if (!isJsonObject(answer))
      throw new GatewayFailure(`${url} is not a Laneway gateway (HTTP ${status}). Check --url.`, status);
    if (response.ok) return { body: answer, headers: response.headers };
    const { message = `HTTP ${status}.`, details } = Object(answer.error) as Partial<ErrorRecord>;
    throw new GatewayFailure(
      message + (status === 401 ? ' Give a key with --api-key.' : ''),
      status,
      details,
    );
  }
}

function jsonOrNothing(text: string): Json | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}
