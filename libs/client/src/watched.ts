/** A value that can be watched. These two are what React's `useSyncExternalStore` needs. */
export interface Watched<State> {
  readonly state: State;
  /** Calls the listener now, and on every change. Gives the function that stops it. */
  readonly subscribe: (listener: (state: State) => void) => () => void;
}

/** Gives the value, and the function that changes it. */
export function watched<State>(state: State): [Watched<State>, (state: State) => void] {
  const listeners = new Set<(state: State) => void>();
  const value = {
    state,
    subscribe(listener: (state: State) => void) {
      listeners.add(listener);
      listener(value.state);
      return () => void listeners.delete(listener);
    },
  };
  function publish(next: State): void {
    value.state = next;
    for (const listener of [...listeners]) {
      try {
        listener(value.state);
      } catch (error) {
        // Still uncaught, but where it cannot break off the work that is being watched.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
  }
  return [value, publish];
}
