import { Inject, Injectable } from '@nestjs/common';
import { actionAt, Addresses, type Target } from '#commands';
import type { Config } from '#config';
import { type CommandAction, keyPredicate, ModelSource } from '#model';
import { CONFIG } from '#service';
import { EntityWriter } from '../writes/entity-writer.js';
import type { Answer, Call, Origin } from '../writes/exchange.js';
import { onLatestModel } from '../writes/latest-model.js';
import { membersOf } from './answers/json-parts.js';
import { type Representation, representationOf, withAccept } from './answers/representation.js';
import { rewrite } from './answers/rewrite.js';
import { jsonBodyOf } from './bodies/json-body.js';

type Subject = Target | CommandAction;

const DOCUMENT = /^(?:(?:\$|%24)metadata)?(?:\?|$)/;

/** Puts a write on /api in the terms of the one write path, and its answer in the format that is asked for. */
@Injectable()
export class RestWriter {
  constructor(
    private readonly writer: EntityWriter,
    private readonly models: ModelSource,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  async write(origin: Origin, asked: Call): Promise<Answer | undefined> {
    // First, so that nothing is written where the answer would be a 406.
    const representation = representationOf(asked.url, asked.headers.accept?.toString());
    const { url, accept, format } = representation;
    const call = { ...asked, url, headers: withAccept(asked.headers, accept) };
    const isPlain = format === 'json' && call.body !== undefined && !Buffer.isBuffer(call.body);
    const subject = isPlain || DOCUMENT.test(url) ? undefined : await this.subjectOf(origin, url);

    const [answer] = await this.writer.write(origin, [subject ? this.inJson(call, subject) : call]);
    return answer && subject && format !== 'json' ? rewritten(answer, representation, subject) : answer;
  }

  private subjectOf({ caller }: Origin, url: string): Promise<Subject> {
    const { config } = this;
    return onLatestModel(
      this.models,
      (model) => actionAt(model, url) ?? new Addresses({ config, model }, caller, 'api').resolve(url),
    );
  }

  private inJson(call: Call, subject: Subject): Call {
    const target = 'last' in subject ? subject : undefined;
    if (call.body === undefined) return (target && linkingCall(call, target)) ?? call;
    if (!Buffer.isBuffer(call.body) || target?.suffix === '$value') return call;
    return { ...call, body: jsonBodyOf(call, call.body, subject, this.config.limits) };
  }
}

/** A PUT or POST of `Albums/1/Genres/2` with no body adds that many-to-many link, as a DELETE removes it. */
function linkingCall(call: Call, { last, property, suffix }: Target): Call | undefined {
  const { set, navigation, key } = last;
  const isTunnelled = (call.headers['x-http-method'] ?? call.headers['x-http-method-override']) !== undefined;
  const adds = call.method === 'PUT' || (call.method === 'POST' && !isTunnelled);
  if (!adds || navigation?.join.kind !== 'link' || !key || property || suffix) return undefined;

  const segments = (call.url.split('?', 1)[0] ?? '').replace(/\/$/, '').split('/');
  const hasPredicate = decodeURIComponent(segments.at(-1) ?? '').startsWith(`${navigation.name}(`);
  const parent = segments.slice(0, hasPredicate ? -1 : -1 - set.key.length);
  return {
    ...call,
    method: 'POST',
    url: [...parent, encodeURIComponent(navigation.name), '$ref'].join('/'),
    body: { '@odata.id': encodeURIComponent(set.name) + keyPredicate(set, key) },
  };
}

function rewritten(answer: Answer, { format, contentType }: Representation, subject: Subject): Answer {
  if (answer.body === undefined) return answer;
  const json = answer.body.toString();
  // A 202 holds the command, not what the URL addresses.
  const isDeferred = answer.status === 202;
  const target = 'last' in subject && !isDeferred ? subject : undefined;
  const isWrapped = !isDeferred && (!target || target.property !== undefined);
  const value = isWrapped ? (membersOf(json).get('value') ?? 'null') : json;
  const body = rewrite(value, format, { set: target?.last.set, property: target?.property });
  return { ...answer, headers: { ...answer.headers, 'content-type': contentType }, body };
}
