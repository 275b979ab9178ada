import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Config, Environment, isLoopback, loadConfig, readVariables } from '#config';
import { Database } from '#database';
import { registerSecrets, StartupError } from '#errors';
import { type Model, readModel } from '#model';
import { checkRowRules } from '#query';
import { secretsOfConfig, secretsOfEnvironment, type ServiceName } from '#service';
import { freePort } from '../free-port.js';
import { migrate } from '../migrate/migrate.js';
import { banner } from './banner.js';
import { gatewayPort } from './gateway-port.js';
import { SupervisedPostgres } from './supervised-postgres.js';
import { SupervisedService } from './supervised-service.js';

const LOOPBACK = '127.0.0.1';
const READY_TIME = 30_000;

/** Everything that `laneway dev` runs. It can be stopped at any point of its start. */
export class DevStack {
  private readonly services: SupervisedService[] = [];
  private postgres: SupervisedPostgres | undefined;
  private stopping = false;

  constructor(private readonly dataFolder: string) {}

  async start(): Promise<void> {
    const environment = await this.prepareEnvironment();
    const config = await loadConfig(environment.configFile);
    registerSecrets([...secretsOfEnvironment(process.env), ...secretsOfConfig(config)]);
    for (const name of await migrate(environment, config, console.log)) console.log(`Applied ${name}`);
    const model = await modelOf(environment, config);
    checkRowRules(model, config);
    if (this.stopping) return;

    await this.startServices();
    console.log(banner(environment, config, model, this.postgres && resolve(this.dataFolder)));
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await Promise.all(this.services.map((service) => service.stop()));
    await this.postgres?.stop();
  }

  /** Completes this process's variables, which the config file and the children read. */
  private async prepareEnvironment(): Promise<Environment> {
    const { HOST, PORT = 3000, DATABASE_URL } = readVariables(process.env);
    if (!isLoopback(HOST)) console.log(`laneway dev listens on ${LOOPBACK} only, whatever HOST says.`);
    process.env.HOST = LOOPBACK;
    process.env.PORT = String(await gatewayPort(LOOPBACK, PORT));
    if (DATABASE_URL === undefined) {
      this.postgres = new SupervisedPostgres(this.dataFolder);
      process.env.DATABASE_URL = await this.postgres.start();
    }
    return new Environment(process.env, { databaseWait: 10_000 });
  }

  private async startServices(): Promise<void> {
    const readerPort = String(await freePort());
    const link = {
      READER_ADDRESS: `${LOOPBACK}:${readerPort}`,
      READER_TOKEN: randomBytes(24).toString('hex'),
    };
    const start = (name: ServiceName, own: NodeJS.ProcessEnv): Promise<void> => {
      const service = new SupervisedService(name, { ...process.env, ...link, ...own });
      this.services.push(service);
      return service.start();
    };
    await Promise.all([
      start('gateway', {}),
      start('worker', { OPS_PORT: undefined }),
      start('reader', { OPS_PORT: undefined, PORT: readerPort }),
    ]);
    await untilReady(`http://${LOOPBACK}:${process.env.PORT}/health/ready`);
  }
}

/** Read here first, so that a config that does not fit the schema is reported once, not by each service. */
async function modelOf({ databaseUrl }: Environment, config: Config): Promise<Model> {
  const database = new Database({ url: databaseUrl, name: 'laneway dev', size: 1 });
  return readModel(database, config).finally(() => database.close());
}

/** The gateway may have looked for the reader before it was there. */
async function untilReady(probe: string): Promise<void> {
  const deadline = Date.now() + READY_TIME;
  for (;;) {
    const answer = await fetch(probe);
    const readiness = await answer.text();
    if (answer.ok) return;
    if (Date.now() > deadline) throw new StartupError(`The gateway did not become ready: ${readiness}`);
    await sleep(50);
  }
}
