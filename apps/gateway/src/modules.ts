import type { Type } from '@nestjs/common';
import { CommandsModule } from './commands/commands.module.js';
import { OperatorModule } from './operator/operator.module.js';
import { WritesModule } from './writes/writes.module.js';

/** The gateway's features, each a Nest module. */
export const gatewayModules: Type[] = [CommandsModule, WritesModule, OperatorModule];
