import 'reflect-metadata';
import { setTimeout as sleep } from 'node:timers/promises';
import { Environment, loadConfig } from '#config';
import { registerSecrets } from '#errors';
import { ErrorLog } from './error-log/error-log.js';
import { startOpsServer } from './health/ops-server.js';
import { explainListenFailure } from './listen.js';
import { createLogger } from './logging/logger.js';
import { secretsOfConfig, secretsOfEnvironment } from './logging/secrets.js';
import { refuseOpenDoors } from './open-doors.js';
import { Service, type ServiceName } from './service.js';
import { Telemetry } from './telemetry/telemetry.js';
import { tuneV8 } from './tune-v8.js';

export interface ServiceOptions {
  /** Set by `laneway dev`. */
  readonly development?: boolean;
}

/** How long a shutdown may take, beyond the grace that handlers are given. */
const SHUTDOWN_TIME = 20_000;
const LAST_WRITE_TIME = 2000;

/** Makes this process a service: it is ready once `start` has ended, and stops in order on a signal. */
export async function runService(
  name: ServiceName,
  { development }: ServiceOptions,
  start: (service: Service) => Promise<unknown>,
): Promise<Service> {
  tuneV8(name);
  registerSecrets(secretsOfEnvironment(process.env));
  const environment = new Environment(process.env, { development, port: name === 'reader' ? 4000 : 3000 });
  const config = await loadConfig(environment.configFile);
  registerSecrets(secretsOfConfig(config));
  refuseOpenDoors(name, environment, config);
  const errorLog = new ErrorLog(name, environment.databaseUrl, config.errorLog);
  const log = await createLogger(name, environment, (entry) => errorLog.record(entry));
  const telemetry = await Telemetry.open(name, environment, log);
  const service = new Service(name, environment, config, log, errorLog, telemetry);
  const { host, opsPort } = environment;

  watchProcess(service);
  if (opsPort !== undefined && telemetry.metrics)
    await startOpsServer(service.health, telemetry.metrics, { host, port: opsPort });
  await start(service).catch((error: unknown) => {
    throw explainListenFailure(error) ?? error;
  });
  if (service.health.stage === 'starting') service.health.stage = 'running';
  log[development ? 'debug' : 'info']('Started');
  return service;
}

function watchProcess(service: Service): void {
  process.on('SIGTERM', () => void stop(service, 0));
  process.on('SIGINT', () => void stop(service, 0));
  // A promise that a handler forgot to await must not take its neighbours down.
  process.on('unhandledRejection', (error) => service.log.error({ err: error }, 'Unhandled rejection'));
  process.on('uncaughtException', (error) => {
    service.log.fatal({ err: error }, 'Uncaught exception');
    // An orderly worker would hand its commands back uncharged, and a handler that is to blame would run for ever.
    void (service.name === 'worker' ? exit(service, 1) : stop(service, 1));
  });
}

async function stop(service: Service, exitCode: number): Promise<void> {
  const { health, shutdown, log, config, environment } = service;
  if (health.stage === 'stopping') return;
  health.stage = 'stopping';
  log[environment.development ? 'debug' : 'info']('Stopping');
  const limit = Math.min(SHUTDOWN_TIME + config.worker.shutdownGrace, 2 ** 31 - 1);
  const finished = await Promise.race([shutdown.run().then(() => true), sleep(limit, false)]);
  if (!finished) log.warn(`The shutdown did not finish within ${limit / 1000} s`);
  await exit(service, finished ? exitCode : 1);
}

async function exit({ errorLog, telemetry }: Service, exitCode: number): Promise<never> {
  await Promise.race([Promise.all([errorLog.written(), telemetry.tracer?.flush()]), sleep(LAST_WRITE_TIME)]);
  process.exit(exitCode);
}
