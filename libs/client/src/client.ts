import {
  type Answer,
  Connection,
  type ConnectionOptions,
  ODATA_ROOT,
  type RequestOptions,
} from './http/connection.js';
import { Query } from './queries/query.js';
import { ErrorReporter } from './reports/error-reporter.js';
import type { AnySchema, SchemaShape, SetName, Untyped } from './schema.js';

export type ClientOptions = ConnectionOptions;

/** `Schema` is what `laneway types` writes. Without it, every name is allowed. */
export function createClient<Schema extends SchemaShape = AnySchema>(
  options: ClientOptions = {},
): Client<Schema> {
  return new Client(options);
}

export class Client<Schema extends SchemaShape = AnySchema> {
  private readonly connection: Connection;
  private readonly reporter: ErrorReporter;

  constructor(options: ClientOptions) {
    this.connection = new Connection(options);
    this.reporter = new ErrorReporter(this.connection);
  }

  /** A query of a set, or of any other collection by its path, such as `/admin/errors`. */
  from(path: `/${string}`): Query;
  from<Set extends SetName<Schema>>(set: Set): Query<Schema, Set>;
  from(name: string): unknown {
    return new Query(this.connection, name.startsWith('/') ? name : ODATA_ROOT + encodeURIComponent(name));
  }

  /** One request to any route, with the token. It is not repeated. */
  request<Body = Untyped>(method: string, path: string, options?: RequestOptions): Promise<Answer<Body>> {
    return this.connection.request(method, path, options);
  }

  /** Sends the page's uncaught errors and unhandled rejections to the error log. Gives the way to stop. */
  reportErrors(): () => void {
    return this.reporter.listen();
  }

  /** Sends one error to the error log. It never fails. */
  report(error: unknown): Promise<void> {
    return this.reporter.report(error);
  }
}
