import { afterFailure, causeOf, cycleOf, policyFor } from '#commands';
import { checkConfig } from '#config';

const policy = {
  receiveRetryCount: 3,
  maxRetryCycles: 2,
  retryCycleDelay: 10_000,
  receiveErrorHandling: 'fault',
} as const;

describe('the retry policy', () => {
  it.each([
    [1, 1, { state: 'retrying', delay: 0 }],
    [3, 1, { state: 'retrying', delay: 0 }],
    [4, 1, { state: 'retrying', delay: 10_000 }],
    [5, 2, { state: 'retrying', delay: 0 }],
    [8, 2, { state: 'retrying', delay: 10_000 }],
    [11, 3, { state: 'retrying', delay: 0 }],
    [12, 3, { state: 'poisoned', blocksLane: true }],
  ])('after attempt %i, in cycle %i, gives %j', (attempt, cycle, consequence) => {
    expect(cycleOf(policy, attempt)).toBe(cycle);
    expect(afterFailure(policy, attempt)).toEqual(consequence);
  });

  it.each([
    ['fault', { state: 'poisoned', blocksLane: true }],
    ['move', { state: 'poisoned', blocksLane: false }],
    ['reject', { state: 'rejected' }],
    ['drop', { state: 'dropped' }],
  ] as const)('with no retries and %s, ends at the first failure', (receiveErrorHandling, consequence) => {
    expect(
      afterFailure({ ...policy, receiveRetryCount: 0, maxRetryCycles: 0, receiveErrorHandling }, 1),
    ).toEqual(consequence);
  });

  it('takes a command’s overrides key by key', () => {
    const config = checkConfig({
      retry: { maxRetryCycles: 5 },
      commands: { A: { retry: { receiveRetryCount: 0 }, handle() {} } },
    });
    expect(policyFor(config, 'A')).toEqual({ ...policy, maxRetryCycles: 5, receiveRetryCount: 0 });
    expect(policyFor(config, 'constructor')).toEqual({ ...policy, maxRetryCycles: 5 });
  });
});

describe('a cause', () => {
  it.each([
    ['Order 10248 failed after 3.5 s', 'Order # failed after # s'],
    ['No card 0b2f6d1c-9f1e-4c56-8f0a-aa11bb22cc33', 'No card #'],
    ['Charge ch_3Mq9xKq was declined', 'Charge # was declined'],
    ['Timed out after 30000ms', 'Timed out after #ms'],
    ['connect ECONNREFUSED 10.0.0.7:443\n  at somewhere', 'connect ECONNREFUSED #'],
  ])('takes the ids and numbers out of %j', (message, general) => {
    expect(causeOf('Pay', { code: 'HandlerFailed', message })).toBe(`Pay: ${general}`);
  });
});
