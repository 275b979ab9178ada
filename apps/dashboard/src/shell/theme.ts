import { useSyncExternalStore } from 'react';

type Theme = 'light' | 'dark';

const KEY = 'laneway.theme';
const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const listeners = new Set<() => void>();

const systemTheme = (): Theme => (prefersDark.matches ? 'dark' : 'light');
const currentTheme = (): Theme => (localStorage.getItem(KEY) as Theme | null) ?? systemTheme();

function apply(): void {
  document.documentElement.style.colorScheme = currentTheme();
  for (const listener of listeners) listener();
}

apply();
prefersDark.addEventListener('change', apply);

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useTheme(): Theme {
  return useSyncExternalStore(subscribe, currentTheme);
}

/** Choosing the system's own theme means following the system again. */
export function chooseTheme(theme: Theme): void {
  if (theme === systemTheme()) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, theme);
  apply();
}
