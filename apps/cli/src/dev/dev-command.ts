import { DevStack } from './dev-stack.js';

export interface DevOptions {
  readonly port?: string;
  readonly dataDir: string;
}

export async function runDev({ port, dataDir }: DevOptions): Promise<void> {
  if (port !== undefined) process.env.PORT = port;
  const stack = new DevStack(dataDir);

  let interrupted: Promise<never> | undefined;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    // One Ctrl-C may arrive twice: from the terminal, and passed on by npm.
    process.on(signal, () => void (interrupted ??= stack.stop().then(() => process.exit(0))));
  }

  try {
    await stack.start();
  } catch (error) {
    await (interrupted ?? stack.stop());
    throw error;
  }
}
