import { defineConfig } from 'vitest/config';

/** These use one stack together. The other files start no server, or test their own: they kill, copy or stop it. */
const ON_SHARED_STACK = [
  'analysis/study',
  'cli/{gate,verdicts}',
  'client/{changed-causes,fewer-runs,restart-lost-workflows,shrink}',
  'dashboards/{grafana,page,report,server}',
  'exchange/{archive,import,own-study,released-archives}',
  'gdp/enumeration',
  'store/{attempts,lone-verdict,transaction,verdict-rules,verdicts}',
  'worker/{lease,pools,set-aside}',
  'workflows/dispatch',
].map((name) => `test/${name}.test.ts`);

export const common = {
  // Generous, because these tests start real servers and solvers; no test asserts a speed.
  testTimeout: 180_000,
  hookTimeout: 180_000,
  // One more than CI's cores, since the tests of servers spend much of their time waiting.
  maxWorkers: 3,
  env: {
    AWS_EC2_METADATA_DISABLED: 'true',
    // Node would read this file at each of the tests' many starts. Only npm needs it, and is given it again.
    NODE_EXTRA_CA_CERTS: '',
    CA_CERTS_FOR_NPM: process.env.NODE_EXTRA_CA_CERTS ?? '',
  },
};

export default defineConfig({
  test: {
    projects: [
      { test: { ...common, name: 'own', include: ['test/**/*.test.ts'], exclude: ON_SHARED_STACK } },
      {
        test: {
          ...common,
          name: 'shared',
          include: ON_SHARED_STACK,
          globalSetup: 'test/support/start-shared-stack.ts',
          setupFiles: 'test/support/use-shared-stack.ts',
        },
      },
    ],
  },
});
