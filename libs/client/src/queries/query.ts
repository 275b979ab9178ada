import type { Connection, RequestOptions } from '../http/connection.js';
import { invalid } from '../laneway-error.js';
import type { AnySchema, KeyOf, SchemaShape } from '../schema.js';
import { type Condition, conditionOf } from './condition.js';
import { checkedPath, keyPredicate } from './literal.js';
import { type Page, readPage } from './page.js';
import type {
  Expansion,
  Fields,
  NavigationName,
  PropertyName,
  RowOf,
  SortPath,
  Target,
} from './query-types.js';

export type ReadOptions = Pick<RequestOptions, 'signal' | 'headers'>;

interface Options {
  readonly filter?: Condition;
  readonly select?: readonly string[];
  readonly expand?: Readonly<Record<string, string>>;
  readonly orderby?: readonly string[];
  readonly top?: number;
  readonly skip?: number;
  readonly count?: boolean;
  readonly pageSize?: number;
}

/** A read of one set. It never changes: each method gives a new query. */
export class Query<
  Schema extends SchemaShape = AnySchema,
  Set extends string = string,
  Selected = never,
  Expanded = unknown,
> {
  readonly #connection: Connection;
  readonly #path: string;
  readonly #options: Options;

  constructor(connection: Connection, path: string, options: Options = {}) {
    this.#connection = connection;
    this.#path = path;
    this.#options = options;
  }

  /** Several filters must all hold. Text is sent as it is: build it with `odata` or `literal`. */
  filter(filter: string | ((row: Fields<Schema, Set>) => Condition)): this {
    const condition = conditionOf(filter);
    return this.#with({ filter: this.#options.filter?.and(condition) ?? condition });
  }

  select<Name extends PropertyName<Schema, Set>>(
    ...names: Name[]
  ): Query<Schema, Set, Selected | Name, Expanded> {
    return this.#with({ select: [...(this.#options.select ?? []), ...names.map(checkedPath)] });
  }

  /** Adds related rows. `shape` is given a query of them, to filter, select, order or expand further. */
  expand<Name extends NavigationName<Schema, Set>, InnerSelected = never, InnerExpanded = unknown>(
    name: Name,
    shape?: (
      related: Query<Schema, Target<Schema, Set, Name>>,
    ) => Query<Schema, Target<Schema, Set, Name>, InnerSelected, InnerExpanded>,
  ): Query<
    Schema,
    Set,
    Selected,
    Omit<Expanded, Name> &
      Expansion<Schema, Set, Name, RowOf<Schema, Target<Schema, Set, Name>, InnerSelected, InnerExpanded>>
  > {
    const inner = shape && shape(new Query(this.#connection, '')).#written(String).join(';');
    const item = checkedPath(name) + (inner ? `(${inner})` : '');
    return this.#with({ expand: { ...this.#options.expand, [name]: item } });
  }

  /** A further call orders the rows that this one leaves equal. */
  orderBy(path: SortPath<Schema, Set>, direction: 'asc' | 'desc' = 'asc'): this {
    if (direction !== 'asc' && direction !== 'desc') throw invalid("A direction is 'asc' or 'desc'.");
    const item = checkedPath(path) + (direction === 'desc' ? ' desc' : '');
    return this.#with({ orderby: [...(this.#options.orderby ?? []), item] });
  }

  /** The most rows to give, over all pages. */
  top(rows: number): this {
    return this.#with({ top: wholeNumber(rows) });
  }

  skip(rows: number): this {
    return this.#with({ skip: wholeNumber(rows) });
  }

  /** Has each page say how many rows match in all. */
  count(): this {
    return this.#with({ count: true });
  }

  pageSize(rows: number): this {
    return this.#with({ pageSize: wholeNumber(rows) });
  }

  /** The address of the first page. */
  get url(): string {
    return this.#connection.url + this.#path + this.#queryString();
  }

  /** The first page. */
  page(options: ReadOptions = {}): Promise<Page<RowOf<Schema, Set, Selected, Expanded>>> {
    const { pageSize } = this.#options;
    const headers = { ...(pageSize && { prefer: `odata.maxpagesize=${pageSize}` }), ...options.headers };
    return readPage(this.#connection, this.#path, this.#queryString(), { ...options, headers });
  }

  /** The rows of every page. */
  async all(options?: ReadOptions): Promise<RowOf<Schema, Set, Selected, Expanded>[]> {
    const rows: RowOf<Schema, Set, Selected, Expanded>[] = [];
    for await (const row of this.#rows(options)) rows.push(row);
    return rows;
  }

  async first(options?: ReadOptions): Promise<RowOf<Schema, Set, Selected, Expanded> | undefined> {
    return (await this.top(Math.min(this.#options.top ?? 1, 1)).page(options)).value[0];
  }

  /** The entity with this key. If there is none, it fails with `NotFound`. */
  async get(key: KeyOf<Schema, Set>, options?: ReadOptions): Promise<RowOf<Schema, Set, Selected, Expanded>> {
    const path = this.#path + keyPredicate(key) + this.#queryString();
    return (await this.#connection.request<RowOf<Schema, Set, Selected, Expanded>>('GET', path, options))
      .body;
  }

  [Symbol.asyncIterator](): AsyncGenerator<RowOf<Schema, Set, Selected, Expanded>, void> {
    return this.#rows();
  }

  async *#rows(options?: ReadOptions): AsyncGenerator<RowOf<Schema, Set, Selected, Expanded>, void> {
    let page = await this.page(options);
    yield* page.value;
    while (page.next) {
      page = await page.next();
      yield* page.value;
    }
  }

  #with<Next>(options: Options): Next {
    return new Query(this.#connection, this.#path, { ...this.#options, ...options }) as Next;
  }

  #queryString(): string {
    return this.#written(encodeURIComponent)
      .join('&')
      .replace(/^(?=.)/, '?');
  }

  #written(encode: (text: string) => string): string[] {
    const { filter, expand } = this.#options;
    const texts = {
      ...this.#options,
      filter: filter?.text,
      expand: expand && Object.values(expand),
      pageSize: '',
    };
    return Object.entries(texts).flatMap(([name, value]) => {
      const text = String(value ?? '');
      return text ? `$${name}=${encode(text)}` : [];
    });
  }
}

function wholeNumber(rows: number): number {
  if (Number.isSafeInteger(rows) && rows >= 0) return rows;
  throw invalid(`'${rows}' is not a number of rows.`);
}
