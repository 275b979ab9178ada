import type { Type } from '@nestjs/common';
import { SignInModule } from './access/sign-in.controller.js';
import { CommandsModule } from './commands/commands.module.js';
import { DashboardModule } from './dashboard/dashboard.module.js';
import { ErrorReportsModule } from './error-reports/error-reports.controller.js';
import { OpenApiModule } from './openapi/openapi.module.js';
import { OperatorModule } from './operator/operator.module.js';
import { PagesModule } from './pages/pages.module.js';
import { QueriesModule } from './queries/queries.module.js';
import { RestModule } from './rest/rest.module.js';
import { V2Module } from './v2/v2.module.js';
import { WritesModule } from './writes/writes.module.js';

/** The gateway's features, each a Nest module. */
export const gatewayModules: Type[] = [
  CommandsModule,
  QueriesModule,
  WritesModule,
  RestModule,
  V2Module,
  OperatorModule,
  DashboardModule,
  OpenApiModule,
  SignInModule,
  ErrorReportsModule,
  PagesModule,
];
