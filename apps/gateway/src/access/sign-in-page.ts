export const SIGN_IN_PATH = '/admin/sign-in';

export const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy':
    "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'",
  'cache-control': 'no-store',
};

/** The form posts to its own address, which keeps the `next` in it. */
export function signInPage(problem?: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sign in to Laneway</title>
<style>
  :root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif; }
  form { display: grid; gap: 0.75rem; max-width: 22rem; margin: 20vh auto 0; padding: 0 1rem; }
  input, button { font: inherit; padding: 0.5rem; }
  [role=alert] { margin: 0; padding-left: 0.75rem; border-left: 4px solid crimson; }
</style>
<form method="post">
  <h1>Laneway</h1>
  ${problem === undefined ? '' : `<p role="alert">${escapeHtml(problem)}</p>`}
  <label for="credential">An admin's API key or token</label>
  <input id="credential" name="credential" type="password" autocomplete="current-password" required autofocus>
  <button>Sign in</button>
</form>
</html>
`;
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
