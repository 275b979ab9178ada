import type { CommandDefinition } from './command-definition.js';
import type { ConfigFile } from './config.js';

export type { Caller } from './caller.js';
export type {
  CommandDefinition,
  HandlerContext,
  PoisonActions,
  PoisonedCommand,
} from './command-definition.js';
export type { ConfigFile } from './config.js';

/** Adds types to a config. */
export function defineConfig(config: ConfigFile): ConfigFile {
  return config;
}

/** Adds types to a command: `lane` and `handle` get what `input` gives. */
export function defineCommand<Payload, Result>(
  definition: CommandDefinition<Payload, Result>,
): CommandDefinition<Payload, Result> {
  return definition;
}
