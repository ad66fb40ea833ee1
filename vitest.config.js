import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Generous, because these tests start real servers and solvers; no test asserts a speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    env: {
      AWS_EC2_METADATA_DISABLED: 'true',
      // Node would read this file at each of the tests' many starts. Only npm needs it, and is given it again.
      NODE_EXTRA_CA_CERTS: '',
      CA_CERTS_FOR_NPM: process.env.NODE_EXTRA_CA_CERTS ?? '',
    },
  },
});
