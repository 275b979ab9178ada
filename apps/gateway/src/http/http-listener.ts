import { createServer, type RequestListener, type Server } from 'node:http';
import { type AddressInfo, Server as TcpServer, type Socket } from 'node:net';
import { LanewayError } from '#errors';
import { answerProbe, listen, sendJson, type Service } from '#service';
import { errorBody } from '../failures/error-answer.js';
import { HEADER_BYTES } from '../failures/connection-failures.js';
import { requestIdOf } from './request-id.js';

// Longer than the 60 seconds of common load balancers, so that they close an idle connection first.
const KEEP_ALIVE_TIME = 72_000;
const LULL = 250;
// HTTP lets a client ask for a whole URL. Every route and guard gets the path alone.
const SCHEME_AND_HOST = /^https?:\/\/[^/?]*(?=\/)/i;

/** The gateway's port. It opens before the database answers, so that probes are served meanwhile. */
export class HttpListener {
  readonly server: Server;
  private readonly sockets = new Set<Socket>();
  private application: RequestListener = refuseWhileStarting;

  private constructor({ config, health }: Service) {
    const handle: RequestListener = (request, response) => {
      request.url = request.url?.replace(SCHEME_AND_HOST, '');
      if (health.stage === 'stopping') response.setHeader('connection', 'close');
      if (!answerProbe(health, request, response)) this.application(request, response);
    };
    const maxHeaderSize = config.limits.urlBytes + HEADER_BYTES;
    // Node would refuse a missing Host and an unknown Expect by itself, with no word of why.
    this.server = createServer(
      { maxHeaderSize, keepAliveTimeout: KEEP_ALIVE_TIME, requireHostHeader: false },
      handle,
    );
    this.server.on('checkExpectation', handle);
    this.server.on('connection', (socket) => {
      this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
    });
  }

  static async open(service: Service): Promise<HttpListener> {
    const { environment, log, shutdown } = service;
    const listener = new HttpListener(service);
    await listen(listener.server, environment, 'PORT');
    const { address, port } = listener.server.address() as AddressInfo;
    log[environment.development ? 'debug' : 'info']({ address, port }, 'Listening');
    shutdown.on('intake', () => listener.drain());
    return listener;
  }

  serve(application: RequestListener): void {
    this.application = application;
  }

  /**
   * Frees the port at once, and ends when the requests under way have been answered. A connection that looks idle
   * may have a request on its way, so it is closed only in a lull. A busy client is told by `Connection: close`.
   */
  private async drain(): Promise<void> {
    let traffic = this.traffic();
    const sweep = setInterval(() => {
      if (this.traffic() === traffic) this.server.closeIdleConnections();
      traffic = this.traffic();
    }, LULL);
    // HTTP's own `close` would hang up on idle connections at once.
    await new Promise((resolve) => TcpServer.prototype.close.call(this.server, resolve));
    clearInterval(sweep);
  }

  private traffic(): number {
    return [...this.sockets].reduce((bytes, socket) => bytes + socket.bytesRead + socket.bytesWritten, 0);
  }
}

const refuseWhileStarting: RequestListener = (request, response) => {
  const error = new LanewayError('Starting', 'The gateway is starting, or waiting for its database.');
  sendJson(response, error.status, errorBody(error, requestIdOf(request)));
};
