import { createClient } from '#client';

/** Has the gateway take the sign-in's cookie on the routes outside `/admin` too. */
export function fetchSignedIn(url: string, init: RequestInit = {}): Promise<Response> {
  const headers = new Headers(init.headers);
  headers.set('laneway-session', 'use');
  return fetch(url, { ...init, headers });
}

export const gateway = createClient({ fetch: fetchSignedIn });

export async function get<Body>(path: string, signal?: AbortSignal): Promise<Body> {
  return (await gateway.request<Body>('GET', path, { signal })).body;
}

export async function post<Body>(path: string, body?: unknown): Promise<Body> {
  return (await gateway.request<Body>('POST', path, { body })).body;
}
