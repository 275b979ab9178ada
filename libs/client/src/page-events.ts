interface Page {
  addEventListener?(type: string, listener: (event: never) => void): void;
  removeEventListener?(type: string, listener: (event: never) => void): void;
  readonly document?: { readonly hidden: boolean };
  readonly location?: { readonly href: string };
}

/** The browser's window or worker. In Node it has none of these members. */
export const page = globalThis as Page;

/** Listens to the window, where there is one. Gives the function that stops listening. */
export function onPageEvent<Event>(type: string, listener: (event: Event) => void): () => void {
  page.addEventListener?.(type, listener);
  return () => page.removeEventListener?.(type, listener);
}
