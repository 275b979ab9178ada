import { LanewayError } from '#errors';
import { isJsonObject, type Json } from '#json';
import { type CommandAction, isAnnotation, type Model } from '#model';
import { splitPath } from '#odata';
import { splitUrl } from '#query';
import { permittedType } from '../../intake/permission.js';
import type { Addresses } from './addresses.js';
import type { Change } from './change.js';
import type { HandlerOperation } from './operation.js';

const BELOW_A_SET = /^\w+(?:\/\w|\(\d)/;

/** The action that a URL names: `PlaceOrder`, or with its namespace or empty brackets. */
export function actionAt(model: Model, url: string): CommandAction | undefined {
  if (BELOW_A_SET.test(url)) return undefined;
  const [segment = '', ...others] = splitPath(splitUrl(url)[0]);
  const name = segment.replace(`${model.namespace}.`, '').replace(/\(\)$/, '');
  return others.length === 0 ? model.actions.get(name) : undefined;
}

export function planAction(
  addresses: Addresses,
  action: CommandAction,
  { method, body }: Change,
): HandlerOperation {
  const operation = planHandler(addresses, action.commandType, payloadOf(action, body));
  if (method === 'POST') return operation;
  throw new LanewayError('MethodNotAllowed', `${action.name} is an action. It takes POST.`, {
    headers: { Allow: 'POST' },
  });
}

export function planHandler(
  { definitions, caller }: Addresses,
  name: string,
  payload: Json,
): HandlerOperation {
  const type = permittedType(definitions, name, caller);
  if (type.kind !== 'handler') throw new TypeError(`${name} has no handler`);
  return { kind: 'handler', name, type, payload };
}

/** The parameters are the payload. Where they are not known, it may also come as the one parameter `payload`. */
function payloadOf({ parameters }: CommandAction, body: Json | undefined): Json {
  if (!isJsonObject(body)) return body ?? (parameters ? {} : null);
  if (!parameters) return Object.keys(body).join() === 'payload' ? (body.payload ?? null) : body;
  return Object.fromEntries(Object.entries(body).filter(([name]) => !isAnnotation(name)));
}
