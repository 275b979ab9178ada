import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';

interface Asset {
  readonly type: string;
  content(): Promise<Buffer> | string;
}

// Swagger UI sets styles on its elements, and draws its icons from data URLs.
export const CONTENT_SECURITY_POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'";

export const DOCS_PAGE = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Laneway API</title>
    <link rel="icon" href="data:,">
    <link rel="stylesheet" href="/docs/swagger-ui.css">
    <style>
      body { margin: 0; font-family: sans-serif; }
      #sign-in:not([hidden]) { display: flex; flex-wrap: wrap; gap: 12px; align-items: center; }
      #sign-in { padding: 12px 20px; background: #1f2933; color: white; }
      #sign-in input, #sign-in button { padding: 6px 10px; font: inherit; }
      .swagger-ui .auth-wrapper, .swagger-ui .authorization__btn, .swagger-ui .scheme-container { display: none; }
    </style>
  </head>
  <body>
    <form id="sign-in" hidden>
      <label for="credential">API key or token</label>
      <input id="credential" type="password" autocomplete="off">
      <button>Use it</button>
      <output id="status"></output>
    </form>
    <main id="reference"></main>
    <script src="/docs/swagger-ui-bundle.js"></script>
    <script src="/docs/start.js"></script>
  </body>
</html>
`;

// The document depends on who asks, so the credential is needed before Swagger UI's own dialogue could ask for it.
const START_SCRIPT = `
const element = (id) => document.getElementById(id);

async function show(credential) {
  const authorization = credential ? { Authorization: 'Bearer ' + credential } : {};
  const response = await fetch('/openapi.json', { headers: authorization });
  const body = await response.json();
  element('sign-in').hidden = response.ok && body.security.length === 0;
  element('status').textContent = response.ok ? 'Showing what you may use.' : body.error.message;
  element('reference').hidden = !response.ok;
  if (!response.ok) return;
  SwaggerUIBundle({
    domNode: element('reference'),
    spec: body,
    validatorUrl: null,
    tryItOutEnabled: true,
    docExpansion: body.tags.length > 12 ? 'none' : 'list',
    defaultModelsExpandDepth: 0,
    requestInterceptor: (request) => ({ ...request, headers: { ...request.headers, ...authorization } }),
  });
}

element('sign-in').addEventListener('submit', (event) => {
  event.preventDefault();
  show(element('credential').value.trim());
});
show('');
`;

const SCRIPT = 'text/javascript; charset=utf-8';

function fromSwaggerUi(name: string, type: string): [string, Asset] {
  return [
    name,
    { type, content: () => readFile(createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`)) },
  ];
}

const ASSETS = new Map<string, Asset>([
  fromSwaggerUi('swagger-ui.css', 'text/css; charset=utf-8'),
  fromSwaggerUi('swagger-ui-bundle.js', SCRIPT),
  ['start.js', { type: SCRIPT, content: () => START_SCRIPT }],
]);

export function docsAsset(name: string): Asset | undefined {
  return ASSETS.get(name);
}
