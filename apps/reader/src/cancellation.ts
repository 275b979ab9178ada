/** Tells the one thing that a read waits for that its caller has gone. An `AbortSignal` takes ten times as long to make. */
export class Cancellation {
  isRequested = false;
  onRequest: (() => void) | undefined;

  request(): void {
    if (this.isRequested) return;
    this.isRequested = true;
    this.onRequest?.();
  }

  throwIfRequested(): void {
    if (this.isRequested) throw readCancelled();
  }
}

export function readCancelled(): Error {
  return new Error('The read was cancelled.');
}
