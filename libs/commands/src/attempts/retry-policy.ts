import type { Config, RetryPolicy } from '#config';

/** What follows a failed attempt. */
export type Consequence =
  | { readonly state: 'retrying'; readonly delay: number }
  | { readonly state: 'poisoned'; readonly blocksLane: boolean }
  | { readonly state: 'rejected' | 'dropped' };

export function policyFor(config: Config, type: string): RetryPolicy {
  const own = Object.hasOwn(config.commands, type) ? config.commands[type]?.retry : undefined;
  return {
    receiveRetryCount: own?.receiveRetryCount ?? config.retry.receiveRetryCount,
    maxRetryCycles: own?.maxRetryCycles ?? config.retry.maxRetryCycles,
    retryCycleDelay: own?.retryCycleDelay ?? config.retry.retryCycleDelay,
    receiveErrorHandling: own?.receiveErrorHandling ?? config.retry.receiveErrorHandling,
  };
}

function attemptsAllowed(policy: RetryPolicy): number {
  return (policy.receiveRetryCount + 1) * (policy.maxRetryCycles + 1);
}

/** Both count from 1, and start again at a replay. */
export function cycleOf(policy: RetryPolicy, attempt: number): number {
  return Math.ceil(attempt / (policy.receiveRetryCount + 1));
}

export function afterFailure(policy: RetryPolicy, attempt: number): Consequence {
  if (attempt < attemptsAllowed(policy)) {
    const endsCycle = cycleOf(policy, attempt + 1) > cycleOf(policy, attempt);
    return { state: 'retrying', delay: endsCycle ? policy.retryCycleDelay : 0 };
  }
  switch (policy.receiveErrorHandling) {
    case 'fault':
      return { state: 'poisoned', blocksLane: true };
    case 'move':
      return { state: 'poisoned', blocksLane: false };
    case 'reject':
      return { state: 'rejected' };
    case 'drop':
      return { state: 'dropped' };
  }
}

/** How long a command of a type that no worker knows waits for one that does. */
export function patienceForUnknownType(policy: RetryPolicy): number {
  return attemptsAllowed(policy) * policy.retryCycleDelay;
}

/** How long a command waits after that many tries in a row that were no fault of its own. */
export function delayAfterSetback(setbacks: number): number {
  return Math.min(10 * 2 ** Math.min(setbacks, 20), 3000);
}
