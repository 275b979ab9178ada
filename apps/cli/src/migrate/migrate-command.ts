import { Environment, loadConfig } from '#config';
import { registerSecrets } from '#errors';
import { secretsOfConfig, secretsOfEnvironment } from '#service';
import { migrate } from './migrate.js';

export async function runMigrate(): Promise<void> {
  const environment = new Environment(process.env, { databaseWait: 10_000 });
  const config = await loadConfig(environment.configFile);
  registerSecrets([...secretsOfEnvironment(process.env), ...secretsOfConfig(config)]);
  const applied = await migrate(environment, config, console.log);
  console.log([...applied.map((name) => `Applied ${name}`), 'The database is up to date.'].join('\n'));
  // The config file may have opened connections of its own.
  process.exit(0);
}
