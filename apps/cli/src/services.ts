import type { Service, ServiceName, ServiceOptions } from '#service';

/** Starts a service in this process, loading only that service's code. */
export async function startService(name: ServiceName, options: ServiceOptions = {}): Promise<Service> {
  switch (name) {
    case 'gateway':
      return (await import('../../gateway/src/main.js')).startGateway(options);
    case 'worker':
      return (await import('../../worker/src/main.js')).startWorker(options);
    case 'reader':
      return (await import('../../reader/src/main.js')).startReader(options);
  }
}
