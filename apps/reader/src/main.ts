import { NestFactory } from '@nestjs/core';
import { type MicroserviceOptions, Transport } from '@nestjs/microservices';
import { runService, type Service, type ServiceOptions } from '#service';
import { ReaderSocket } from '#transport';
import { ReaderModule } from './reader.module.js';

export function startReader(options: ServiceOptions = {}): Promise<Service> {
  return runService('reader', options, async (service) => {
    const { host, port } = service.environment;
    const app = await NestFactory.createMicroservice<MicroserviceOptions>(
      service.rootModule([ReaderModule]),
      {
        ...service.nestOptions,
        transport: Transport.TCP,
        options: { host, port, socketClass: ReaderSocket, gracefulShutdown: true },
      },
    );
    await app.listen();
    service.shutdown.on('work', () => app.close());
  });
}
