import { resolve } from 'node:path';
import type { Program, Variables } from './program.js';
import { freePort, type Rig, type Storage } from './rig.js';

type ServiceName = 'gateway' | 'worker' | 'reader';

const CLI = '../../dist/apps/cli/src/main.js';
const CONFIG = resolve(import.meta.dirname, 'laneway.config.js');

/** Laneway as it is deployed: three processes, on Postgres and Redis. */
export class Laneway {
  private readonly services = new Map<ServiceName, Program>();
  private readonly peaks = new Map<ServiceName, number>();

  private constructor(
    private readonly rig: Rig,
    private readonly variables: Variables,
    private readonly ports: Readonly<Record<ServiceName, number>>,
  ) {}

  static async start(rig: Rig, storage: Storage, extra: Variables = {}): Promise<Laneway> {
    const ports = { gateway: await freePort(), worker: await freePort(), reader: await freePort() };
    const addresses = { ...storage.variables, READER_ADDRESS: `127.0.0.1:${ports.reader}` };
    const laneway = new Laneway(rig, { ...addresses, ...extra, LANEWAY_CONFIG: CONFIG }, ports);
    await rig.node(CLI, ['migrate'], laneway.variables).succeeds();
    await Promise.all([laneway.startService('reader'), laneway.startService('worker')]);
    await laneway.startService('gateway');
    return laneway;
  }

  get origin(): string {
    return `http://127.0.0.1:${this.ports.gateway}`;
  }

  async startService(name: ServiceName): Promise<void> {
    const { profile } = this.rig.settings;
    const options = profile
      ? ['--cpu-prof', `--cpu-prof-dir=${resolve(profile)}`, `--cpu-prof-name=${name}.cpuprofile`]
      : [];
    const variables = { ...this.variables, PORT: this.ports[name], OPS_PORT: await freePort() };
    this.services.set(name, await this.rig.node(CLI, [name], variables, options).says(/"Started"/));
  }

  async stopService(name: ServiceName): Promise<void> {
    this.notePeaks();
    await this.services.get(name)?.stop();
    this.services.delete(name);
  }

  memory(): string {
    this.notePeaks();
    const each = [...this.peaks].map(([name, peak]) => `${name} ${Math.round(peak)}`);
    return `Most resident, in MiB: ${each.sort().join(', ')}`;
  }

  private notePeaks(): void {
    for (const [name, { peakMemory }] of this.services) {
      this.peaks.set(name, Math.max(peakMemory, this.peaks.get(name) ?? 0));
    }
  }
}
