import { once } from 'node:events';
import type { Server } from 'node:net';
import type { Address } from '#config';
import { StartupError } from '#errors';

export async function listen(server: Server, { host, port }: Address, variable: string): Promise<void> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw explainListenFailure(error, variable) ?? error;
  }
}

/** Says what to do about a failure to listen, if that is what `error` is. */
export function explainListenFailure(error: unknown, variable = 'PORT'): StartupError | undefined {
  const { syscall, code, address, port, hostname } = Object(error) as Partial<Record<string, string>>;
  if (syscall !== 'listen' && syscall !== 'getaddrinfo') return undefined;
  if (code === 'EADDRINUSE') {
    return new StartupError(`Port ${port} on ${address} is taken. Stop what uses it, or set ${variable}.`);
  }
  if (code === 'EACCES')
    return new StartupError(`This user may not listen on port ${port}. Set ${variable}.`);
  return new StartupError(`${address ?? hostname} is not an address of this machine (${code}). Check HOST.`);
}
