import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { defaultClientConditions, defineConfig } from 'vite';

/** The gateway sends these as they are, and so spends nothing on compression. */
const compress = {
  name: 'compress',
  writeBundle({ dir }, bundle) {
    for (const name of Object.keys(bundle).filter((file) => /\.(js|css)$/.test(file))) {
      writeFileSync(join(dir, `${name}.gz`), gzipSync(readFileSync(join(dir, name)), { level: 9 }));
    }
  },
};

/** Vite lists the licences of the code that it bundles, but not the typeface's. */
const creditTypeface = {
  name: 'credit-typeface',
  writeBundle({ dir }) {
    const licence = new URL(import.meta.resolve('@fontsource-variable/inter/LICENSE'));
    appendFileSync(join(dir, 'LICENSES.md'), `\n## Inter (OFL-1.1)\n\n${readFileSync(licence, 'utf8')}`);
  },
};

export default defineConfig({
  base: '/admin/',
  logLevel: 'warn',
  plugins: [compress, creditTypeface],
  resolve: { conditions: ['laneway-source', ...defaultClientConditions] },
  build: {
    outDir: '../../dist/apps/dashboard',
    emptyOutDir: true,
    // The first with `light-dark()`.
    cssTarget: ['chrome123', 'firefox120', 'safari17.5'],
    // The content security policy allows no data URLs.
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    // React's "use client" means nothing to a page with no server components.
    rolldownOptions: { checks: { moduleLevelDirective: false } },
    license: { fileName: 'LICENSES.md' },
  },
});
