import { setTimeout as sleep } from 'node:timers/promises';
import { type ErrorDetail, type ErrorRecord, StartupError } from '#errors';
import type { Json, JsonObject } from '#json';
import { type GatewayClient, GatewayFailure } from '../../gateway-client.js';

export interface Outcome {
  readonly id?: string;
  readonly state: string;
  readonly result?: Json;
  readonly error?: Pick<ErrorRecord, 'code' | 'message'>;
  /** An earlier run sent this command. */
  readonly isRepeat: boolean;
}

const WAIT_SECONDS = 5;
const PAUSE = 500;
const MOST_FAILURES = 120;
const UNFINISHED = ['queued', 'retrying', 'held'];

/** Sends commands under an idempotency key, and gives each one's outcome. Sending them again is always safe. */
export async function sendBatch(
  gateway: GatewayClient,
  commands: readonly JsonObject[],
  key: string,
): Promise<Outcome[]> {
  try {
    return await awaitOutcomes(gateway, commands, key);
  } catch (error) {
    if (!(error instanceof GatewayFailure)) throw error;
    if (error.status === 422) throw sentOtherwise();
    const refusals = refusalsIn(error.details);
    if (refusals.size === 0) throw error;

    // An array is accepted whole or not at all, so it goes again without what was refused.
    const rest = commands.filter((_, index) => !refusals.has(index));
    const outcomes = rest.length > 0 ? await sendBatch(gateway, rest, `${key}+`) : [];
    return commands.flatMap((_, index) => refusals.get(index) ?? outcomes.splice(0, 1));
  }
}

async function awaitOutcomes(
  gateway: GatewayClient,
  commands: readonly JsonObject[],
  key: string,
): Promise<Outcome[]> {
  const headers = { 'idempotency-key': key, prefer: `wait=${WAIT_SECONDS}` };
  let isRepeat: boolean | undefined;
  for (let failures = 0; ;) {
    try {
      const answer = await gateway.exchange('POST', '/commands', [...commands], headers);
      const repeated = (isRepeat ??= failures === 0 && answer.headers.has('idempotent-replayed'));
      const outcomes = answer.body.value as unknown as Outcome[];
      if (outcomes.length !== commands.length) throw sentOtherwise();
      refuseIfBlocked(outcomes);
      if (!outcomes.some(({ state }) => UNFINISHED.includes(state)))
        return outcomes.map((outcome) => ({ ...outcome, isRepeat: repeated }));
    } catch (error) {
      if (!(error instanceof GatewayFailure && error.isPassing) || ++failures > MOST_FAILURES) throw error;
      await sleep(PAUSE);
    }
  }
}

/** A poisoned row holds those behind it, for as long as no operator acts. */
export class Blocked extends StartupError {
  constructor(
    readonly index: number,
    { id, error }: Outcome,
  ) {
    super(
      `kept failing, and holds up the rest: ${error?.message} ` +
        `Replay or discard it with \`laneway poison\` (${id}), and run this import again.`,
    );
  }
}

function refuseIfBlocked(outcomes: readonly Outcome[]): void {
  const index = outcomes.findIndex(({ state }) => state === 'poisoned');
  if (outcomes[index]) throw new Blocked(index, outcomes[index]);
}

function refusalsIn(details: readonly ErrorDetail[]): Map<number, Outcome> {
  const refusals = new Map<number, Outcome>();
  for (const { code, message, target = '' } of details) {
    const index = parseInt(target, 10);
    const error = { code, message: message.replace(/^Command \d+: /, '') };
    if (index >= 0) refusals.set(index, { state: 'invalid', error, isRepeat: false });
  }
  return refusals;
}

function sentOtherwise(): StartupError {
  return new StartupError(
    'This file was imported before, with other options or too long ago to go on from. To load it once more, name a new run with --run.',
  );
}
