import { NestFactory } from '@nestjs/core';
import { runService, type Service, type ServiceOptions } from '#service';
import { WorkerModule } from './worker.module.js';

export function startWorker(options: ServiceOptions = {}): Promise<Service> {
  return runService('worker', options, async (service) => {
    const app = await NestFactory.createApplicationContext(
      service.rootModule([WorkerModule], { size: 2 }),
      service.nestOptions,
    );
    service.shutdown.on('work', () => app.close());
  });
}
