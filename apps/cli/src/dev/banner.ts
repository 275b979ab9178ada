import type { Config, Environment } from '#config';
import type { Model } from '#model';

/** What `laneway dev` prints once it is ready. `dataFolder` is given when Postgres is the embedded one. */
export function banner(environment: Environment, config: Config, model: Model, dataFolder?: string): string {
  const root = `http://${environment.host}:${environment.port}`;
  const open = typeof config.auth !== 'object';
  const set = mostConnected(model);
  const path = set === undefined ? '/odata/v4/' : `/odata/v4/${encodeURIComponent(set)}?$top=3`;
  const credential = open ? '' : ` -H "Authorization: Bearer $API_KEY"`;
  const embedded = dataFolder === undefined ? '' : ` (embedded; data and password in ${dataFolder})`;

  return `
Laneway is ready at ${root}

  OData v4   ${root}/odata/v4/
  REST       ${root}/api/
  API docs   ${root}/docs
  Dashboard  ${root}/admin/
  Database   ${withoutSecrets(environment.databaseUrl)}${embedded}
  BullMQ     on ${environment.redisUrl === undefined ? 'Postgres' : withoutSecrets(environment.redisUrl)}
  Access     ${open ? 'every caller on this machine is admin' : 'as the config file says'}

Try: curl${credential} '${root}${path}'

Ctrl-C stops it.
`;
}

/** The set with the most navigations is likelier to have something to show than the first by name. */
function mostConnected({ sets }: Model): string | undefined {
  return [...sets.values()].sort((one, other) => other.navigations.size - one.navigations.size)[0]?.name;
}

function withoutSecrets(url: string): string {
  return url.replace(/\?.*/, '').replace(/(:\/\/[^:/@]*):.*@/, '$1@');
}
