import { didYouMean, type ErrorDetail, LanewayError, validationFailed } from '#errors';
import { isJsonObject, type Json } from '#json';
import { checkLaneName } from '../lanes/lane.js';

/** A command as a caller asks for it. */
export interface CommandRequest {
  readonly type: string;
  readonly payload: Json;
  /** The caller's own lane. */
  readonly lane?: string;
  readonly halts: boolean;
}

/** What the `Lane` and `Lane-On-Rejection` headers say, for commands that do not say it themselves. */
export interface LaneDefaults {
  readonly lane?: Json;
  readonly onRejection?: Json;
}

const FIELDS = ['type', 'payload', 'lane', 'onRejection'];

export function readCommandRequest(body: Json | undefined, defaults: LaneDefaults): CommandRequest {
  if (!isJsonObject(body)) {
    throw new LanewayError('BadRequest', 'A command is a JSON object: { "type": …, "payload": … }.');
  }
  const details = Object.keys(body)
    .filter((field) => !FIELDS.includes(field))
    .map((field) => invalid(field, `A command has no field '${field}'.${didYouMean(field, FIELDS)}`));
  const { type, payload = null } = body;
  if (typeof type !== 'string') details.push(invalid('type', "A command's type is required, as text."));

  const lane = body.lane ?? defaults.lane;
  const onRejection = body.onRejection ?? defaults.onRejection ?? 'continue';
  if (onRejection !== 'halt' && onRejection !== 'continue') {
    details.push(invalid('onRejection', "onRejection is 'halt' or 'continue'."));
  } else if (onRejection === 'halt' && lane === undefined) {
    details.push(invalid('onRejection', "Only a lane of your own can be halted: name one with 'lane'."));
  }

  if (details.length > 0 || typeof type !== 'string') throw validationFailed(details);
  return {
    type,
    payload,
    lane: lane === undefined ? undefined : checkLaneName(lane),
    halts: onRejection === 'halt',
  };
}

function invalid(target: string, message: string): ErrorDetail {
  return { code: 'InvalidValue', message, target };
}
