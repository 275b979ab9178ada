import type { Config } from '#config';

const SECRET_NAME = /(^|_)(SECRET|PASSWORD|PGPASSWORD|TOKEN|KEY)S?$/i;

/** The passwords in Laneway's URLs, and every variable named like a secret: handlers use those too. */
export function secretsOfEnvironment(variables: NodeJS.ProcessEnv): (string | undefined)[] {
  const named = Object.keys(variables).filter((name) => SECRET_NAME.test(name));
  return [
    ...named.map((name) => variables[name]),
    passwordOf(variables.DATABASE_URL),
    passwordOf(variables.DATABASE_DIRECT_URL),
    passwordOf(variables.DATABASE_REPLICA_URL),
    passwordOf(variables.REDIS_URL),
  ];
}

export function secretsOfConfig({ auth }: Config): (string | undefined)[] {
  return typeof auth === 'object' ? [...auth.apiKeys.map(({ key }) => key), auth.jwt?.secret] : [];
}

function passwordOf(url = ''): string | undefined {
  try {
    return decodeURIComponent(new URL(url).password);
  } catch {
    return undefined;
  }
}
