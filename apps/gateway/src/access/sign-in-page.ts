export const SIGN_IN_PATH = '/admin/sign-in';

export const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy':
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'; frame-ancestors 'none'",
  'cache-control': 'no-store',
};

/** The form posts to its own address, which keeps the `next` in it. */
export function signInPage(problem?: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sign in to Laneway</title>
<link rel="icon" href="data:,">
<style>
  :root { color-scheme: light dark; font: 0.9375rem/1.5 system-ui, sans-serif; }
  body { margin: 0; padding: 18vh 1rem 0; background: light-dark(#f6f7f9, #0e1116); }
  form { display: grid; gap: 0.6rem; max-width: 20rem; margin: auto; padding: 2rem; border-radius: 14px; }
  form { border: 1px solid light-dark(#e3e6eb, #282e39); background: light-dark(#fff, #161a21); }
  h1 { margin: 0 0 0.75rem; font-size: 1.35rem; letter-spacing: -0.02em; }
  input, button { min-width: 0; padding: 0.55rem 0.7rem; border-radius: 7px; font: inherit; }
  input { border: 1px solid light-dark(#c9ced6, #3d4554); background: none; }
  button { margin-top: 0.5rem; border: 0; background: #3b5bdb; color: white; cursor: pointer; }
  [role=alert] { margin: 0; padding: 0.55rem 0.7rem; border-radius: 7px; }
  [role=alert] { background: light-dark(#fef0f0, #31181d); color: light-dark(#b8222f, #ff8f96); }
</style>
<main>
<form method="post">
  <h1>Sign in to Laneway</h1>
  ${problem === undefined ? '' : `<p role="alert">${escapeHtml(problem)}</p>`}
  <label for="credential">An admin's API key or token</label>
  <input id="credential" name="credential" type="password" autocomplete="current-password" required autofocus>
  <button>Sign in</button>
</form>
</main>
</html>
`;
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
