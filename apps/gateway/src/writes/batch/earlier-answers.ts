import { fromRoot, referenceIn, withReferenceReplaced } from '#commands';
import { LanewayError } from '#errors';
import { isJsonObject, type Json } from '#json';
import type { Answer, Call } from '../exchange.js';
import type { Unit, UnitOutcome } from './batch.js';

const HOLDS_URLS = /@(odata\.)?(bind|id)$/;
const ID_OPTION = /(?<=[?&](?:\$|%24)?id=)(?:\$|%24)[\w.~-]+(?=&|$)/i;

/** What the finished requests of a batch gave, for later ones that depend on them or refer to them as `$<id>`. */
export class EarlierAnswers {
  private readonly succeeded = new Set<string>();
  private readonly entities = new Map<string, { url: string; etag: string | undefined }>();

  record({ unit, answers, failed }: UnitOutcome): void {
    // A write that was only accepted has not succeeded yet.
    const hasSucceeded = failed === undefined && answers.every(({ status }) => status !== 202);
    if (hasSucceeded && unit.name !== undefined) this.succeeded.add(unit.name);
    unit.parts.forEach(({ id, method, url }, index) => {
      if (id === undefined) return;
      const { entityUrl, headers }: Partial<Answer> = answers[index] ?? {};
      const address =
        entityUrl ?? (method === 'GET' ? this.resolved(fromRoot(url), []).split('?', 1)[0] : undefined);
      if (hasSucceeded) this.succeeded.add(id);
      if (hasSucceeded && address !== undefined) this.entities.set(id, { url: address, etag: headers?.etag });
      else this.entities.delete(id);
    });
  }

  /** The id of a request or a group that the unit needs, and that did not succeed. */
  unmetDependency({ parts }: Unit): string | undefined {
    const own = new Set(parts.map(({ id }) => id));
    return parts.flatMap(({ dependsOn }) => dependsOn).find((id) => !own.has(id) && !this.succeeded.has(id));
  }

  /** Fills in references to finished requests. Those to `ownIds`, of the same change set, are left for the worker. */
  resolve(call: Call, ownIds: readonly (string | undefined)[]): Call {
    const { url, body, headers } = call;
    const inUrl = (text: string): string => this.resolved(text, ownIds);
    const inHeader = (name: string): Call['headers'] => {
      const id = referenceIn(String(headers[name]));
      if (id !== undefined && ownIds.includes(id)) {
        throw new LanewayError('NotImplemented', 'An ETag cannot be taken from the same change set.', {
          target: name,
        });
      }
      return { [name]: (id === undefined ? undefined : this.entities.get(id)?.etag) ?? headers[name] };
    };
    return {
      ...call,
      url: inUrl(url).replace(ID_OPTION, (id) => encodeURIComponent(inUrl(decodeURIComponent(id)))),
      headers: { ...headers, ...inHeader('if-match'), ...inHeader('if-none-match') },
      body: body === undefined || Buffer.isBuffer(body) ? body : withUrls(body, inUrl),
    };
  }

  private resolved(url: string, ownIds: readonly (string | undefined)[]): string {
    const id = referenceIn(url);
    const entity = id === undefined || ownIds.includes(id) ? undefined : this.entities.get(id);
    return entity ? withReferenceReplaced(url, entity.url) : url;
  }
}

function withUrls(value: Json, resolve: (url: string) => string, isUrl = false): Json {
  if (typeof value === 'string') return isUrl ? resolve(value) : value;
  if (Array.isArray(value)) return value.map((item) => withUrls(item, resolve, isUrl));
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, member]) => [name, withUrls(member, resolve, HOLDS_URLS.test(name))]),
  );
}
