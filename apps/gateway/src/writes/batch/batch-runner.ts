import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { blameChange, blamedChange } from '#commands';
import type { Config } from '#config';
import { LanewayError } from '#errors';
import { excerpt } from '#odata';
import { CONFIG, LOG, type Logger } from '#service';
import { errorBody, errorHeaders } from '../../failures/error-answer.js';
import { explainFailure } from '../../failures/explain-failure.js';
import { urlWithQueryOfBody } from '../../queries/query-in-body.js';
import { Readers } from '../../queries/readers.js';
import { v2ErrorAnswer } from '../../v2/answers.js';
import { XML_BODIES } from '../../v2/root.js';
import { EntityWriter } from '../entity-writer.js';
import { type Answer, type Call, type Headers, type Origin, readRequestOf, UP_TO_DATE } from '../exchange.js';
import type { Unit, UnitOutcome } from './batch.js';
import { callOf } from './call-of.js';
import { EarlierAnswers } from './earlier-answers.js';
import { jsonBatch } from './json-batch.js';
import { multipartBatch } from './multipart-batch.js';

const CONTINUE_ON_ERROR = /(?:^|,)\s*((?:odata\.)?continue-on-error)(?:\s*=\s*"?(true|false))?/i;
const QUERY_IN_BODY = /^[^?]*\/(\$|%24)query(\?|$)/;

/** Runs the requests of a `$batch` one after another, each as the batch's caller. A change set is one command. */
@Injectable()
export class BatchRunner {
  constructor(
    private readonly writer: EntityWriter,
    private readonly readers: Readers,
    @Inject(CONFIG) private readonly config: Config,
    @Inject(LOG) private readonly log: Logger,
  ) {}

  async run(origin: Origin, { headers, body }: Call, request: FastifyRequest): Promise<Answer> {
    const { limits } = this.config;
    if ((headers.isolation ?? headers['odata-isolation']) !== undefined) {
      throw new LanewayError('PreconditionFailed', 'A batch has no snapshot isolation.', {
        target: 'Isolation',
      });
    }
    const batch = Buffer.isBuffer(body)
      ? multipartBatch(body, headers['content-type']?.toString(), limits, origin.dialect)
      : jsonBatch(body, limits);
    const [, preference, stated = 'true'] = CONTINUE_ON_ERROR.exec(String(headers.prefer)) ?? [];
    const continues = preference === undefined ? batch.continuesOnError : stated.toLowerCase() === 'true';

    const earlier = new EarlierAnswers();
    const outcomes: UnitOutcome[] = [];
    let bytes = 0;
    let inherited = headers;
    for (const [position, unit] of batch.units.entries()) {
      // What has run is always answered, so the limit stops only what has not.
      const isFull = bytes > limits.responseBytes;
      const attempt = async (): Promise<UnitOutcome> => {
        if (isFull) throw this.tooLarge();
        if (position > 0) await request.countAnother();
        return this.runUnit(origin, unit, earlier, inherited, position);
      };
      const outcome = await attempt().catch((failure: unknown) =>
        this.failed(unit, failure, origin, request),
      );
      outcomes.push(outcome);
      earlier.record(outcome);
      if (!unit.parts.every(isRead)) inherited = { ...headers, ...UP_TO_DATE };
      for (const answer of outcome.answers) bytes += answer.body?.length ?? 0;
      if (isFull || origin.connection.destroyed || (outcome.failed !== undefined && !continues)) break;
    }

    const answer = batch.answer(outcomes);
    const applied = preference !== undefined && {
      'preference-applied': `${preference.toLowerCase()}${continues ? '' : '=false'}`,
    };
    return { status: 200, headers: { ...answer.headers, ...applied }, body: answer.body };
  }

  private async runUnit(
    origin: Origin,
    unit: Unit,
    earlier: EarlierAnswers,
    headers: Headers,
    position: number,
  ): Promise<UnitOutcome> {
    const unmet = earlier.unmetDependency(unit);
    if (unmet !== undefined)
      throw new LanewayError('FailedDependency', `It depends on '${excerpt(unmet)}', which did not succeed.`);

    const ids = unit.parts.map(({ id }) => id);
    const [first, ...others] = unit.parts.map((part, index) => {
      try {
        const call = earlier.resolve(
          callOf(part, headers, position, this.config.limits, origin.dialect === 'v2' ? XML_BODIES : []),
          ids.slice(0, index),
        );
        if (unit.isChangeSet && isRead(call))
          throw new LanewayError('BadRequest', 'A change set holds only writes.');
        return call;
      } catch (error) {
        throw blameChange(error, index, ids.length);
      }
    });
    if (!first) return { unit, answers: [] };
    return {
      unit,
      answers: isRead(first)
        ? [await this.read(origin, first)]
        : await this.writer.write(origin, [first, ...others]),
    };
  }

  private async read(origin: Origin, call: Call): Promise<Answer> {
    const url = call.method === 'POST' ? urlWithQueryOfBody(call, this.config.limits) : call.url;
    const response = await this.readers.read(readRequestOf(origin, url, call.headers), origin.connection);
    return call.method === 'HEAD' ? { ...response, body: undefined } : response;
  }

  /** The request at fault gets the error, and the others of its change set a 424. */
  private failed(
    unit: Unit,
    failure: unknown,
    { connection, dialect }: Origin,
    request: FastifyRequest,
  ): UnitOutcome {
    const explained = explainFailure(failure, request, this.config);
    if (!explained && !connection.destroyed) {
      this.log.error(
        { err: failure, requestId: request.id, caller: request.caller },
        'A request in a batch failed',
      );
    }
    const error =
      explained ??
      new LanewayError('InternalError', 'Something went wrong. The log has it under this request id.');
    const blamed = blamedChange(error);
    const undone = new LanewayError(
      'FailedDependency',
      'Another request of its group failed, so nothing was changed.',
    );
    const answers = unit.parts.map((part, index): Answer => {
      const own = blamed === undefined || blamed === index ? error : undone;
      if (dialect === 'v2') return v2ErrorAnswer(own, request.id, part);
      return {
        status: own.status,
        headers: errorHeaders(own),
        body: JSON.stringify(errorBody(own, request.id)),
      };
    });
    return { unit, answers, failed: blamed ?? 0 };
  }

  private tooLarge(): LanewayError {
    const { responseBytes } = this.config.limits;
    const message = `The batch's answer has passed ${responseBytes} bytes (limits.responseBytes). This request and those after it were not run.`;
    return new LanewayError('LimitExceeded', message);
  }
}

function isRead({ method, url }: Pick<Call, 'method' | 'url'>): boolean {
  return method === 'GET' || method === 'HEAD' || (method === 'POST' && QUERY_IN_BODY.test(url));
}
