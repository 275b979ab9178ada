const pending: (() => unknown)[] = [];

/** Runs `action` when the test file ends, after whatever was registered later. */
export function atEndOfFile(action: () => unknown) {
  pending.push(action);
}

export async function cleanUp() {
  const failures: unknown[] = [];
  for (const action of pending.splice(0).reverse()) {
    try {
      await action();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}
