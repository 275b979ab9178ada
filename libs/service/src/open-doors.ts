import { type Config, type Environment, isLoopback } from '#config';
import { StartupError } from '#errors';
import type { ServiceName } from './service.js';

/** A service does not start open to everyone by oversight. */
export function refuseOpenDoors(name: ServiceName, environment: Environment, config: Config): void {
  if (name === 'gateway' && config.auth === undefined && !environment.development) {
    throw new StartupError(
      "The config must say who may call: auth: { apiKeys, jwt }, or auth: 'none' to make every caller admin.",
    );
  }
  if (name === 'reader' && environment.readerToken === undefined && !isLoopback(environment.host)) {
    throw new StartupError(
      `A reader that listens on ${environment.host} needs READER_TOKEN. Give it and the gateways the same one.`,
    );
  }
}
