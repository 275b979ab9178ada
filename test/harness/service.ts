import { HttpClient } from './http-client.js';
import { CLI, TestProcess, type Variables } from './process.js';

export type ServiceName = 'gateway' | 'worker' | 'reader';

/** A gateway, worker or reader, run as a user would run it. */
export class Service extends TestProcess {
  readonly port: number;
  /** Talks to `PORT`: of use for a gateway. */
  readonly http: HttpClient;
  /** Talks to `OPS_PORT`. */
  readonly ops: HttpClient;

  constructor(
    readonly name: ServiceName,
    private readonly cwd: string,
    private readonly env: Variables,
    /** Whether a readiness check is one that cannot pass in this stack. */
    private readonly isExcused: (check: string) => boolean = () => false,
  ) {
    super(process.execPath, [CLI, name], { cwd, env });
    this.port = Number(env.PORT);
    this.http = new HttpClient(`http://${env.HOST ?? '127.0.0.1'}:${env.PORT}`);
    this.ops = new HttpClient(`http://${env.HOST ?? '127.0.0.1'}:${env.OPS_PORT}`);
  }

  async ready() {
    await this.whileRunning(async () => {
      const { status, checks } = (await this.ops.get('/health/ready')).body;
      const failing = Object.keys(checks).filter((check) => !checks[check]);
      return status === 'ready' || (status === 'unavailable' && failing.every(this.isExcused));
    });
    return this;
  }

  /** Kills it if it still runs, and gives its ready successor on the same ports. */
  async restart() {
    await this.kill();
    return new Service(this.name, this.cwd, this.env, this.isExcused).ready();
  }
}
