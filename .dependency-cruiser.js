const PURE_LIBS = '^libs/(odata|query)/';
const DASHBOARD = '^apps/dashboard/src/';

/** The import rules, checked by `npm run imports`. */
export default {
  forbidden: [
    { name: 'libs-never-import-apps', from: { path: '^libs/' }, to: { path: '^apps/' } },
    {
      name: 'only-the-cli-imports-other-apps',
      from: { path: '^apps/([^/]+)/', pathNot: '^apps/cli/' },
      to: { path: '^apps/', pathNot: '^apps/$1/' },
    },
    {
      name: 'a-lib-is-imported-through-its-index',
      from: { path: '^((?:apps|libs)/[^/]+)/' },
      to: { path: '^libs/', pathNot: ['^$1/', '^libs/[^/]+/src/index\\.ts$'] },
    },
    // Inside the parser and the compiler, files follow a recursive grammar. A cycle of types alone is gone
    // once the code is compiled.
    {
      name: 'no-cycles-between-files',
      from: { pathNot: PURE_LIBS },
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
    {
      name: 'no-cycles-between-libs',
      from: { path: '^libs/([^/]+)/' },
      to: { path: '^libs/', pathNot: '^libs/$1/', circular: true },
    },
    {
      name: 'parser-and-compiler-do-no-io-and-know-no-nest',
      from: { path: PURE_LIBS },
      to: {
        path: [
          'node_modules/(@nestjs|fastify|pg|typeorm|bullmq|ioredis)/',
          '^(fs|net|tls|dns|dgram|http|https|http2|child_process)(/|$)',
          '^libs/(database|commands|service)/',
        ],
      },
    },
    { name: 'every-import-resolves', from: {}, to: { couldNotResolve: true } },
    {
      name: 'only-declared-dependencies',
      from: { pathNot: DASHBOARD },
      to: { dependencyTypes: ['npm-dev', 'npm-no-pkg'], pathNot: 'node_modules/@types/' },
    },
    // It is bundled, so its packages are dev dependencies.
    {
      name: 'the-dashboard-uses-only-the-client-and-declared-packages',
      from: { path: DASHBOARD },
      to: { pathNot: [DASHBOARD, '^libs/client/'], dependencyTypesNot: ['npm', 'npm-dev'] },
    },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    exclude: { path: '^apps/dashboard/vite\\.config\\.js$' },
    doNotFollow: { path: 'node_modules' },
    moduleSystems: ['es6'],
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['laneway-source', 'import', 'node', 'types', 'default'],
    },
  },
};
