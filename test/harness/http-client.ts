type HeaderValues = Record<string, string>;

export interface Answer {
  status: number;
  headers: Headers;
  text: string;
  /** The parsed body, when it is JSON. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- tests look into answers of every shape
  body: any;
}

export class HttpClient {
  constructor(
    readonly url: string,
    private readonly headers: HeaderValues = {},
  ) {}

  /** A client that sends these headers with every request. */
  with(headers: HeaderValues) {
    return new HttpClient(this.url, { ...this.headers, ...headers });
  }

  /** A client that brings this API key or token. */
  as(credential: string) {
    return this.with({ authorization: `Bearer ${credential}` });
  }

  get(path: string, headers?: HeaderValues) {
    return this.request('GET', path, undefined, headers);
  }

  delete(path: string, headers?: HeaderValues) {
    return this.request('DELETE', path, undefined, headers);
  }

  post(path: string, body?: unknown, headers?: HeaderValues) {
    return this.request('POST', path, body, headers);
  }

  patch(path: string, body?: unknown, headers?: HeaderValues) {
    return this.request('PATCH', path, body, headers);
  }

  put(path: string, body?: unknown, headers?: HeaderValues) {
    return this.request('PUT', path, body, headers);
  }

  /** Text and bytes are sent as they are, anything else as JSON. The content type is JSON unless given. */
  async request(method: string, path: string, body?: unknown, extra: HeaderValues = {}): Promise<Answer> {
    const headers = new Headers(body === undefined ? {} : { 'content-type': 'application/json' });
    for (const [name, value] of Object.entries({ ...this.headers, ...extra })) headers.set(name, value);
    const verbatim = typeof body === 'string' || ArrayBuffer.isView(body);
    const response = await fetch(/^https?:/.test(path) ? path : this.url + path, {
      method,
      headers,
      body: verbatim ? (body as string) : JSON.stringify(body),
      redirect: 'manual',
    });
    const text = await response.text();
    const isJson = text !== '' && /[/+]json\b/.test(response.headers.get('content-type') ?? '');
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  }
}
