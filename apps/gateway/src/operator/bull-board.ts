import { createBullBoard } from '@bull-board/api';
import { BullMQAdapter } from '@bull-board/api/bullMQAdapter';
import { FastifyAdapter as BoardAdapter } from '@bull-board/fastify';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import { Queues } from '#commands';

const PATH = '/admin/queues';

/** Read-only: the journal decides what becomes of a command, and a job is only a hint. */
@Injectable()
export class BullBoard implements OnModuleInit {
  constructor(
    private readonly queues: Queues,
    private readonly host: HttpAdapterHost,
  ) {}

  onModuleInit(): void {
    const serverAdapter = new BoardAdapter().setBasePath(PATH);
    const queues = Object.values(this.queues.queues).map(
      (queue) => new BullMQAdapter(queue, { readOnlyMode: true }),
    );
    createBullBoard({
      queues,
      serverAdapter,
      options: { uiConfig: { boardTitle: 'Laneway' } },
    });
    void this.host.httpAdapter
      .getInstance<FastifyInstance>()
      .register(serverAdapter.registerPlugin(), { prefix: PATH });
  }
}
