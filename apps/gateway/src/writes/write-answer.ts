import type { FastifyReply } from 'fastify';
import type { CommandView } from '#commands';
import { type ErrorRecord, LanewayError } from '#errors';
import { isJsonObject, parseJson } from '#json';
import { keyPredicate } from '#model';
import type { Dialect } from '#odata';
import type { Preferences } from '../commands/preferences.js';
import { sendJson } from '../commands/send-json.js';
import type { WriteRequest } from './write-request.js';

export interface Answering {
  readonly dialect: Dialect;
  /** The dialect's root URL, ending in a slash. */
  readonly root: string;
  readonly preferences: Preferences;
}

/** Answers a finished write as a plain REST API would have. */
export function answerOutcome(
  reply: FastifyReply,
  { set, verb }: WriteRequest,
  command: CommandView,
  answering: Answering,
): void {
  if (command.state !== 'applied')
    throw LanewayError.fromRecord(JSON.parse(command.error.text) as ErrorRecord);
  const { dialect, root, preferences } = answering;
  const entity = parseJson(command.result.text);
  if (verb === 'delete' || !isJsonObject(entity)) return void reply.status(204).send();

  const setUrl = root + encodeURIComponent(set.name);
  if (verb === 'create' && set.key.every(({ name }) => Object.hasOwn(entity, name))) {
    const predicate = keyPredicate(set, entity);
    const url = setUrl + (dialect === 'api' ? predicate.replace(/^\((\d+)\)$/, '/$1') : predicate);
    void reply.headers({ Location: url, ...(dialect === 'v4' && { 'OData-EntityId': url }) });
  }
  if (preferences.return) void reply.header('Preference-Applied', `return=${preferences.return}`);
  const returned =
    preferences.return ?? (verb === 'create' || dialect === 'api' ? 'representation' : 'minimal');
  if (returned === 'minimal') return void reply.status(204).send();

  const context = dialect === 'v4' && {
    '@odata.context': `${root}$metadata#${encodeURIComponent(set.name)}/$entity`,
  };
  sendJson(reply, verb === 'create' ? 201 : 200, { ...context, ...entity });
}
