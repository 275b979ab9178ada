import { Inject, Injectable } from '@nestjs/common';
import {
  Addresses,
  addressOf,
  blameChange,
  CHANGE_SET,
  type CommandBody,
  commandJson,
  commandOf,
  type CommandView,
  Planner,
} from '#commands';
import type { Config } from '#config';
import { type ErrorRecord, LanewayError } from '#errors';
import { type Json, parseJson } from '#json';
import { type Model, ModelSource } from '#model';
import { CONFIG } from '#service';
import { preferencesOf } from '../commands/preferences.js';
import { answeringInV2 } from '../v2/answers.js';
import { callFromV2 } from '../v2/calls.js';
import { changeOf } from './change-of.js';
import type { Answer, Call, Origin } from './exchange.js';
import { onLatestModel } from './latest-model.js';
import { type Answerer, WriteAnswers } from './write-answers.js';
import { mayStillApply, WriteOutcomes } from './write-outcomes.js';

const FOR_THE_COMMAND = ['lane', 'lane-on-rejection'];

interface Plan {
  readonly command: CommandBody;
  readonly answerers: readonly Answerer[];
}

/** Turns writes on the entity routes into one command, and its outcome into their answers. */
@Injectable()
export class EntityWriter {
  constructor(
    private readonly outcomes: WriteOutcomes,
    private readonly answers: WriteAnswers,
    private readonly models: ModelSource,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  /** Makes all of the writes or none. The first one's headers say how to wait, and in which lane. */
  async write(origin: Origin, calls: readonly [Call, ...Call[]]): Promise<Answer[]> {
    const [{ headers }] = calls;
    const stray =
      calls.length > 1 &&
      FOR_THE_COMMAND.find((name) =>
        calls.some((call) => (call.headers[name] ?? headers[name]) !== headers[name]),
      );
    if (stray)
      throw new LanewayError('BadRequest', `A change set has one ${stray}: that of its first request.`, {
        target: stray,
      });
    const { command, answerers } = await onLatestModel(this.models, (model) =>
      this.plan(model, origin, calls),
    );
    const outcome = await this.outcomes.of(origin, command, headers);
    if (mayStillApply(outcome)) {
      const deferred = accepted(outcome, preferencesOf({ headers }, this.config.limits).respondAsync);
      return calls.map(() => deferred);
    }
    if (outcome.state !== 'applied')
      throw LanewayError.fromRecord(JSON.parse(outcome.error.text) as ErrorRecord);

    const result = parseJson(outcome.result.text);
    const results = outcome.type === CHANGE_SET ? (result as Json[]) : [result];
    const answers: Answer[] = [];
    for (const [index, answer] of answerers.entries()) answers.push(await answer(results[index] ?? null));
    return answers;
  }

  private plan(model: Model, origin: Origin, calls: readonly Call[]): Plan {
    const addresses = new Addresses({ config: this.config, model }, origin.caller, origin.dialect);
    const planner = new Planner(addresses);
    const isV2 = origin.dialect === 'v2';
    const planned = calls.map((given, index) => {
      try {
        const call = isV2 ? callFromV2(addresses, given) : given;
        const change = changeOf(addresses, call);
        const operation = planner.plan(change);
        const plain = this.answers.prepare(model, origin, call, operation);
        const answerer = isV2 ? answeringInV2(plain, addresses, origin, given, operation) : plain;
        return { change, operation, answerer };
      } catch (error) {
        throw blameChange(error, index, calls.length);
      }
    });
    return { command: commandOf(addresses, planned), answerers: planned.map(({ answerer }) => answerer) };
  }
}

function accepted(command: CommandView, wasAsked: boolean): Answer {
  const headers: Record<string, string> = {
    'content-type': 'application/json; charset=utf-8',
    location: addressOf(command.id),
  };
  if (wasAsked) headers['preference-applied'] = 'respond-async';
  return { status: 202, headers, body: commandJson(command) };
}
