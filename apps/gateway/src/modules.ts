import type { Type } from '@nestjs/common';

/** The gateway's features, each a Nest module. */
export const gatewayModules: Type[] = [];
