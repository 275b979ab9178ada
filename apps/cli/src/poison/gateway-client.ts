import { StartupError } from '#errors';
import { isJsonObject, type Json, type JsonObject, parseJson, stringifyJson } from '#json';

export interface GatewayOptions {
  readonly url: string;
  readonly apiKey?: string;
}

/** Talks to a gateway's public routes. Whatever goes wrong is one line for the operator. */
export class GatewayClient {
  constructor(private readonly options: GatewayOptions) {}

  get(path: string): Promise<JsonObject> {
    return this.request('GET', path);
  }

  post(path: string, body?: JsonObject): Promise<JsonObject> {
    return this.request('POST', path, body);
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

  private async request(method: string, path: string, body?: JsonObject): Promise<JsonObject> {
    const { url, apiKey } = this.options;
    const headers = {
      ...(body && { 'content-type': 'application/json' }),
      ...(apiKey && { authorization: `Bearer ${apiKey}` }),
    };
    const response = await fetch(url.replace(/\/+$/, '') + path, {
      method,
      headers,
      body: body && stringifyJson(body),
    }).catch(() => {
      throw new StartupError(`No gateway answers at ${url}. Start one, or give its address with --url.`);
    });
    const answer = jsonOrNothing(await response.text());
    if (!isJsonObject(answer))
      throw new StartupError(`${url} is not a Laneway gateway (HTTP ${response.status}). Check --url.`);
    if (response.ok) return answer;
    const message = isJsonObject(answer.error) ? answer.error.message : undefined;
    const hint = response.status === 401 ? " Give an admin's key with --api-key." : '';
    throw new StartupError(`${typeof message === 'string' ? message : `HTTP ${response.status}.`}${hint}`);
  }
}

function jsonOrNothing(text: string): Json | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}
