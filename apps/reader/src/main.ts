import { NestFactory } from '@nestjs/core';
import { runService, type Service, type ServiceOptions } from '#service';

export function startReader(options: ServiceOptions = {}): Promise<Service> {
  return runService('reader', options, async (service) => {
    const app = await NestFactory.createApplicationContext(service.rootModule([]), service.nestOptions);
    service.shutdown.on('work', () => app.close());
  });
}
